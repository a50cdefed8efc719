import { cut } from '../../base/text.ts';
import type { Completion } from '../../flags/completion.ts';
import type { Flag, FlagSet, FlagValues } from '../../flags/flag.ts';
import { evaluate, MissingValueError, type Tokens, tokenize } from '../../flags/tokenize.ts';
import { argumentCount } from '../arguments.ts';
import { syntaxOf } from '../command.ts';
import { createIo } from '../create-io.ts';
import { globalFlags } from '../global-flags.ts';
import { visibleFlags } from '../help.ts';
import type { Io, ProcessIo } from '../io.ts';
import { type CommandGroup, type CommandNode, findChild, isGroup, summaryOf, visibleChildren } from '../tree.ts';

/** The bits in the last line of cobra's protocol, which tell the shell how to treat the completions. */
const DIRECTIVES = { Default: 0, Error: 1, NoSpace: 2, NoFileComp: 4, FilterDirs: 16 };

interface CompletionResult {
  /** Each entry is a word, optionally followed by a tab and a description. */
  words: readonly string[];
  directives: (keyof typeof DIRECTIVES)[];
}

const NOTHING: CompletionResult = { words: [], directives: ['NoFileComp'] };

/** Prints completions for a shell, using cobra's protocol. The last word is the one being typed. */
export async function complete(
  tree: CommandGroup,
  processIo: ProcessIo,
  mode: '__complete' | '__completeNoDesc',
  words: readonly string[],
): Promise<number> {
  const { stdout, stderr } = processIo;
  const answer = await completeLine(tree, processIo, words.slice(0, -1), words.at(-1) ?? '').catch(
    (): CompletionResult => ({ words: [], directives: ['Error'] }),
  );
  const lines = answer.words.map((word) => (mode === '__complete' ? word : cut(word, '\t')[0]));
  stdout.line([...lines, `:${answer.directives.reduce((bits, name) => bits | DIRECTIVES[name], 0)}`].join('\n'));
  stderr.line(
    `Completion ended with directive: ${answer.directives.map((name) => `ShellCompDirective${name}`).join(', ')}`,
  );
  return 0;
}

/** Returns the flags typed so far, and the last flag if its value is still missing. */
function read(words: readonly string[], flags: FlagSet, flagsFirst?: boolean): Tokens & { waiting?: Flag<unknown> } {
  try {
    return tokenize(words, flags, flagsFirst);
  } catch (error) {
    if (!(error instanceof MissingValueError)) throw error;
    return { ...tokenize(words.slice(0, -1), flags, flagsFirst), waiting: error.flag };
  }
}

async function completeLine(
  tree: CommandGroup,
  processIo: ProcessIo,
  before: readonly string[],
  typed: string,
): Promise<CompletionResult> {
  const top = read(before, globalFlags, true);
  const io = createIo(processIo, evaluate(globalFlags, top.occurrences));
  let node: CommandNode = tree;
  let rest = top.args[0] === 'help' ? top.args.slice(1) : top.args;
  for (let word = rest[0]; isGroup(node) && word !== undefined; word = rest[0]) {
    const child: CommandNode | undefined = findChild(node, word);
    if (!child) return node === tree ? askPlugin(io, [...rest, typed]) : NOTHING;
    if (node === tree && child.yieldsToPlugin && (await hasPlugin(io, word))) return askPlugin(io, [...rest, typed]);
    [node, rest] = [child, rest.slice(1)];
  }
  if (isGroup(node)) {
    const isRoot = node === tree;
    return (
      (await completeFlags(io, isRoot ? globalFlags : {}, top, typed)) ??
      completeCommands(node, isRoot ? await rootExtras(io) : [], typed)
    );
  }
  const { default: commandClass } = await node.load();
  const { flags, args, flagsFirst } = syntaxOf(commandClass);
  const tokens = read(rest, flags, flagsFirst);
  const takesFlags = !(flagsFirst && tokens.args.length > 0) && !rest.includes('--');
  const ofFlag = takesFlags ? await completeFlags(io, flags, tokens, typed) : undefined;
  if (ofFlag) return ofFlag;
  const values = evaluate(
    flags,
    tokens.occurrences.filter(({ flag }) => flag.isSwitch || flag.valueName === 'string'),
  );
  if (tokens.args.length >= argumentCount(args, values)[1]) return NOTHING;
  const at = Math.min(tokens.args.length, args.length - 1);
  const answer = await completeValue(io, args[at]?.complete, typed, values);
  // Do not offer a name that is already in the list.
  const listed = tokens.args.slice(at);
  return { ...answer, words: answer.words.filter((word) => !listed.includes(word)) };
}

async function rootExtras(io: Io): Promise<string[]> {
  const { pluginNames } = await import('../plugins/discover.ts');
  return ['help\tShow the help of a command', ...pluginNames(io).map((name) => `${name}\tA plugin`)];
}

async function completeCommands(
  group: CommandGroup,
  extras: readonly string[],
  typed: string,
): Promise<CompletionResult> {
  // Describing a command loads it, so only those that match are described.
  const matching = visibleChildren(group).filter(({ name }) => name.startsWith(typed));
  const words = await Promise.all(matching.map(async (node) => `${node.name}\t${await summaryOf(node)}`));
  return { words: [...words, ...extras.filter((word) => word.startsWith(typed))].sort(), directives: ['NoFileComp'] };
}

/** Undefined when the word being typed is neither a flag nor a flag's value. */
async function completeFlags(
  io: Io,
  flags: FlagSet,
  { waiting, occurrences }: ReturnType<typeof read>,
  typed: string,
): Promise<CompletionResult | undefined> {
  if (waiting) return completeValue(io, waiting.complete, typed);
  if (!typed.startsWith('-')) return undefined;
  const [name, value] = cut(typed, '=');
  if (value !== undefined)
    return completeValue(io, tokenize([`${name}=x`], flags).occurrences.at(-1)?.flag.complete, value);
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

/** As in cobra, values are not filtered by the typed prefix. The shell does that. */
async function completeValue(
  io: Io,
  completion: Completion | undefined,
  typed: string,
  flags: FlagValues<FlagSet> = {},
): Promise<CompletionResult> {
  if (completion === undefined) return NOTHING;
  if (completion === 'files' || completion === 'directories')
    return { words: [], directives: [completion === 'files' ? 'Default' : 'FilterDirs'] };
  if (typeof completion === 'string') {
    const names = await (await import('./sources.ts')).sources[completion](io, flags);
    // A line break or a tab would split a name in the protocol. Other control characters would affect the terminal.
    return { words: names.filter((name) => !/\p{Cc}/u.test(name)), directives: ['NoFileComp'] };
  }
  const beginnings = Array.isArray(completion) ? [] : Object.entries(completion);
  const begun = beginnings.find(([beginning]) => isBeginning(beginning) && typed.startsWith(beginning));
  if (begun) {
    const { words, directives } = await completeValue(io, begun[1], typed.slice(begun[0].length));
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

async function hasPlugin(io: Io, name: string): Promise<boolean> {
  return (await import('../plugins/discover.ts')).pluginPaths(io, name).length > 0;
}

async function askPlugin(io: Io, words: readonly string[]): Promise<CompletionResult> {
  const [{ pluginPaths, capture }, { COMPLETION_TIMEOUT_MS }] = await Promise.all([
    import('../plugins/discover.ts'),
    import('./sources.ts'),
  ]);
  const [path] = pluginPaths(io, words[0] ?? '');
  if (!path) return NOTHING;
  const lines = (await capture(path, ['__complete', ...words], COMPLETION_TIMEOUT_MS, io.signal)).trimEnd().split('\n');
  const bits = Number(lines.pop()?.slice(1));
  const names = Object.keys(DIRECTIVES) as CompletionResult['directives'];
  // Bit 8 means that the words are file extensions. Plain file completion is close enough for that.
  return bits & 8 || bits === 0
    ? { words: bits ? [] : lines, directives: ['Default'] }
    : { words: lines, directives: names.filter((name) => bits & DIRECTIVES[name]) };
}
