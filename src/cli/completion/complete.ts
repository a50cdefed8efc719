import { cut } from '../../base/text.ts';
import type { Completion } from '../../flags/completion.ts';
import type { Flag, FlagSet, FlagValues } from '../../flags/flag.ts';
import { evaluate, MissingValueError, type Tokens, tokenize } from '../../flags/tokenize.ts';
import { argumentCount, flagsOf } from '../command.ts';
import { type Context, createContext, type Surroundings } from '../context.ts';
import { globalFlags } from '../global-flags.ts';
import { visibleFlags } from '../help.ts';
import { type CommandGroup, type CommandNode, findChild, isGroup, visibleChildren } from '../tree.ts';

/** The bits of cobra's closing line, which tell the shell what else to do. */
const DIRECTIVES = { Default: 0, Error: 1, NoSpace: 2, NoFileComp: 4, FilterDirs: 16 };

interface Answer {
  /** Each a word, perhaps with a tab and a description. */
  words: readonly string[];
  directives: (keyof typeof DIRECTIVES)[];
}

const NOTHING: Answer = { words: [], directives: ['NoFileComp'] };

/** Answers a shell by cobra's protocol. The last word is the one being typed. */
export async function complete(
  surroundings: Surroundings,
  mode: '__complete' | '__completeNoDesc',
  words: readonly string[],
): Promise<number> {
  const { stdout, stderr } = surroundings;
  const answer = await answerFor(surroundings, words.slice(0, -1), words.at(-1) ?? '').catch(
    (): Answer => ({ words: [], directives: ['Error'] }),
  );
  const lines = answer.words.map((word) => (mode === '__complete' ? word : cut(word, '\t')[0]));
  stdout.line([...lines, `:${answer.directives.reduce((bits, name) => bits | DIRECTIVES[name], 0)}`].join('\n'));
  stderr.line(
    `Completion ended with directive: ${answer.directives.map((name) => `ShellCompDirective${name}`).join(', ')}`,
  );
  return 0;
}

/** The flags that have been typed, and the one that still waits for its value. */
function read(words: readonly string[], flags: FlagSet, flagsFirst?: boolean): Tokens & { waiting?: Flag<unknown> } {
  try {
    return tokenize(words, flags, flagsFirst);
  } catch (error) {
    if (!(error instanceof MissingValueError)) throw error;
    return { ...tokenize(words.slice(0, -1), flags, flagsFirst), waiting: error.flag };
  }
}

async function answerFor(surroundings: Surroundings, before: readonly string[], typed: string): Promise<Answer> {
  const top = read(before, globalFlags, true);
  const context = createContext(surroundings, evaluate(globalFlags, top.occurrences));
  let node: CommandNode = context.tree;
  let rest = top.args[0] === 'help' ? top.args.slice(1) : top.args;
  for (let word = rest[0]; isGroup(node) && word !== undefined; word = rest[0]) {
    const child: CommandNode | undefined = findChild(node, word);
    if (!child) return node === context.tree ? askPlugin(context, [...rest, typed]) : NOTHING;
    [node, rest] = [child, rest.slice(1)];
  }
  if (isGroup(node)) {
    const isRoot = node === context.tree;
    return (
      (await completeFlags(context, isRoot ? globalFlags : {}, top, typed)) ?? completeCommands(context, node, typed)
    );
  }
  const { default: commandClass } = await node.load();
  const { flagsFirst, complete: positions = [] } = commandClass.syntax;
  const flags = flagsOf(commandClass);
  const tokens = read(rest, flags, flagsFirst);
  const takesFlags = !(flagsFirst && tokens.args.length > 0) && !rest.includes('--');
  const ofFlag = takesFlags ? await completeFlags(context, flags, tokens, typed) : undefined;
  if (ofFlag) return ofFlag;
  const values = evaluate(
    flags,
    tokens.occurrences.filter(({ flag }) => flag.isSwitch),
  );
  if (tokens.args.length >= argumentCount(commandClass.syntax, values)[1]) return NOTHING;
  return offer(context, positions[tokens.args.length] ?? positions.at(-1), typed, values);
}

async function completeCommands(context: Context, group: CommandGroup, typed: string): Promise<Answer> {
  const words = visibleChildren(group).map(({ name, summary }) => `${name}\t${summary}`);
  if (group === context.tree) {
    const { pluginNames } = await import('../plugins/discover.ts');
    words.push('help\tExplain a command', ...pluginNames(context).map((name) => `${name}\tA plugin`));
  }
  return { words: words.filter((word) => word.startsWith(typed)).sort(), directives: ['NoFileComp'] };
}

/** Undefined when the word being typed is neither a flag nor a flag's value. */
async function completeFlags(
  context: Context,
  flags: FlagSet,
  { waiting, occurrences }: ReturnType<typeof read>,
  typed: string,
): Promise<Answer | undefined> {
  if (waiting) return offer(context, waiting.complete, typed);
  if (!typed.startsWith('-')) return undefined;
  const [name, value] = cut(typed, '=');
  if (value !== undefined)
    return offer(context, tokenize([`${name}=x`], flags).occurrences.at(-1)?.flag.complete, value);
  const isSpent = (flag: Flag<unknown>): boolean =>
    !Array.isArray(flag.initial) && occurrences.some((given) => given.flag === flag);
  const spellings = visibleFlags(flags)
    .filter((flag) => !isSpent(flag))
    .flatMap(({ long, short, help }) => [`--${long}\t${help}`, ...(short ? [`-${short}\t${help}`] : [])]);
  return {
    words: spellings.filter((word) => word.startsWith(typed)),
    directives: ['NoFileComp'],
  };
}

/** As in cobra, values are not narrowed to what has been typed. The shell does that. */
async function offer(
  context: Context,
  completion: Completion | undefined,
  typed: string,
  flags: FlagValues<FlagSet> = {},
): Promise<Answer> {
  if (completion === undefined) return NOTHING;
  if (completion === 'files' || completion === 'directories')
    return { words: [], directives: [completion === 'files' ? 'Default' : 'FilterDirs'] };
  if (typeof completion === 'string')
    return {
      words: await (await import('./sources.ts')).sources[completion](context, flags),
      directives: ['NoFileComp'],
    };
  const beginnings = Array.isArray(completion) ? [] : Object.entries(completion);
  const begun = beginnings.find(([beginning]) => isBeginning(beginning) && typed.startsWith(beginning));
  if (begun) {
    const { words, directives } = await offer(context, begun[1], typed.slice(begun[0].length));
    return { words: words.map((word) => begun[0] + word), directives };
  }
  const words: string[] = Array.isArray(completion) ? completion : Object.keys(completion);
  const matching = words.filter((word) => word.startsWith(typed));
  return {
    words,
    directives: matching.length > 0 && matching.every(isBeginning) ? ['NoSpace', 'NoFileComp'] : ['NoFileComp'],
  };
}

function isBeginning(word: string): boolean {
  return /[=:]$/.test(word);
}

async function askPlugin(context: Context, words: readonly string[]): Promise<Answer> {
  const [{ pluginPaths, capture }, { COMPLETION_TIMEOUT_MS }] = await Promise.all([
    import('../plugins/discover.ts'),
    import('./sources.ts'),
  ]);
  const [path] = pluginPaths(context, words[0] ?? '');
  if (!path) return NOTHING;
  const lines = (await capture(path, ['__complete', ...words], COMPLETION_TIMEOUT_MS, context.signal))
    .trimEnd()
    .split('\n');
  const bits = Number(lines.pop()?.slice(1));
  const names = Object.keys(DIRECTIVES) as Answer['directives'];
  // With bit 8 the words are file extensions. Plain file completion serves for that.
  return bits & 8 || bits === 0
    ? { words: bits ? [] : lines, directives: ['Default'] }
    : { words: lines, directives: names.filter((name) => bits & DIRECTIVES[name]) };
}
