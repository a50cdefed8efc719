import { BerthError } from '../base/errors.ts';
import { BERTH_VERSION, DOCKER_VERSION } from '../base/version.ts';
import { type FlagSet, flag } from '../flags/flag.ts';
import { evaluate, type Occurrence, tokenize } from '../flags/tokenize.ts';
import { argumentCount, flagsOf } from './command.ts';
import { type Context, createContext, type Surroundings } from './context.ts';
import { globalFlags, LOG_LEVELS } from './global-flags.ts';
import { commandHelp, groupHelp, rootHelp, usageLine } from './help.ts';
import { type CommandGroup, type CommandLeaf, type CommandNode, findChild, isGroup, spellingsOf } from './tree.ts';
import { argumentCountError, parsingFlags, type Usage, unknownCommandError } from './usage-errors.ts';

/** A place in the tree, and the words that are left to read. */
interface Position {
  context: Context;
  /** From the top, without the root. */
  path: readonly CommandNode[];
  words: readonly string[];
  wantsHelp: boolean;
}

/** Runs a command line. Resolves to the exit code, or throws what went wrong. */
export async function dispatch(argv: readonly string[], surroundings: Surroundings): Promise<number> {
  const { name, tree } = surroundings;
  const usage = { program: name, command: name, line: `${name} [OPTIONS] COMMAND [ARG...]` };
  const { occurrences, args } = parsingFlags(usage, () => tokenize(argv, withHelp(globalFlags), true));
  const context = createContext(
    surroundings,
    parsingFlags(usage, () => evaluate(globalFlags, occurrences)),
  );
  checkGlobals(context);
  let wantsHelp = parsingFlags(usage, () => asksForHelp(occurrences, context));
  let words = args;
  if (words[0] === '__complete' || words[0] === '__completeNoDesc') {
    const { complete } = await import('./completion/complete.ts');
    return complete(surroundings, words[0], [...argv.slice(0, -args.length), ...words.slice(1)]);
  }
  if (words[0] === 'help') {
    wantsHelp = true;
    words = words.slice(1).filter((word) => word !== '--help');
  }

  const [first] = words;
  if (first === undefined) {
    if (context.globals.version && !wantsHelp) context.stdout.line(versionLine(name));
    else await printRootHelp(context, wantsHelp);
    return 0;
  }
  if (!findChild(tree, first) || isBuildCommand(words)) {
    const { delegate } = await import('./plugins/delegate.ts');
    const exitCode = await delegate(
      context,
      pluginWords(argv.slice(0, argv.indexOf(first, argv.length - args.length)), occurrences),
      words,
    );
    if (exitCode !== undefined) return exitCode;
    if (!findChild(tree, first) && args[0] === 'help') throw new BerthError(`unknown help topic: ${words.join(' ')}`);
    if (!findChild(tree, first) && (wantsHelp || words.includes('--help'))) {
      await printRootHelp(context, true);
      return 0;
    }
  }
  return descend(tree, { context, path: [], words, wantsHelp });
}

/** What was typed before a plugin's name, without the flag that only we know. */
function pluginWords(typed: readonly string[], occurrences: readonly Occurrence[]): string[] {
  const ours = occurrences.filter(({ key }) => key === 'requestTimeout');
  return typed.filter((_, at) => !ours.some(({ span: [from, to] }) => at >= from && at < to));
}

/** These go to the buildx plugin when it is installed. */
function isBuildCommand([first, second]: readonly string[]): boolean {
  return first === 'build' || first === 'builder' || first === 'bake' || (first === 'image' && second === 'build');
}

async function descend(group: CommandGroup, position: Position): Promise<number> {
  const { context, path } = position;
  const usage = usageAt(position, 'COMMAND');
  const { occurrences, args } = parsingFlags(usage, () => tokenize(position.words, withHelp({}), true));
  const wantsHelp = parsingFlags(usage, () => asksForHelp(occurrences, context)) || position.wantsHelp;
  const [word, ...words] = args;
  const node = word === undefined ? undefined : findChild(group, word);
  if (node) {
    const below = { context, path: [...path, node], words, wantsHelp };
    return isGroup(node) ? descend(node, below) : invoke(node, below);
  }
  if (word !== undefined && !wantsHelp && !words.includes('--help')) throw unknownCommandError(word, group, usage);
  (word === undefined && !wantsHelp ? context.stderr : context.stdout).write(groupHelp(usage.command, group));
  return 0;
}

async function invoke(node: CommandLeaf, position: Position): Promise<number> {
  const { context, path } = position;
  const { default: commandClass } = await node.load();
  const { syntax } = commandClass;
  const flags = flagsOf(commandClass);
  const { command, program } = usageAt(position, '');
  const usage = { program, command, line: usageLine(command, syntax, flags) };
  const { occurrences, args } = parsingFlags(usage, () => tokenize(position.words, withHelp(flags), syntax.flagsFirst));
  const values = parsingFlags(usage, () => evaluate(flags, occurrences));
  if (parsingFlags(usage, () => asksForHelp(occurrences, context)) || position.wantsHelp) {
    const spellings = spellingsOf(context.tree, node);
    context.stdout.write(commandHelp({ program, command, node, spellings, syntax, flags, width: helpWidth(context) }));
    return 0;
  }
  for (const { flag } of occurrences) {
    // On stdout, where docker has them.
    if (flag.deprecated) context.stdout.line(`Flag --${flag.long} has been deprecated, ${flag.deprecated}`);
  }
  const countError = argumentCountError(args.length, argumentCount(syntax, values), usage);
  if (countError) throw countError;

  const { runCommand } = await import('./run-command.ts');
  const requirers = [
    ...path.map((step) => ({ ...step, label: command })),
    ...occurrences.map(({ flag }) => ({ ...flag, label: `"--${flag.long}"` })),
  ];
  return runCommand(
    commandClass,
    path.map((step) => step.name),
    { context, values, args },
    requirers,
  );
}

function usageAt({ context, path }: Position, rest: string): Usage {
  const command = [context.name, ...path.map((node) => node.name)].join(' ');
  return { program: context.name, command, line: `${command} ${rest}` };
}

/** Comes last, so that a command's own -h wins. */
const helpFlag = { help: flag.boolean('-h, --help', 'Print this help') };

function withHelp(flags: FlagSet): FlagSet {
  return { ...flags, ...helpFlag };
}

function asksForHelp(occurrences: readonly Occurrence[], { stdout }: Context): boolean {
  if (occurrences.some(({ key, typed }) => key === 'help' && typed === '-h')) {
    stdout.line('Flag shorthand -h has been deprecated, use --help');
  }
  return evaluate(helpFlag, occurrences).help;
}

function checkGlobals({ globals }: Context): void {
  if (![...LOG_LEVELS, '', 'warning', 'trace', 'panic'].includes(globals.logLevel.toLowerCase())) {
    throw new BerthError(`Unable to parse logging level: ${globals.logLevel}`);
  }
  if (globals.context && globals.hosts.length > 0) {
    throw new BerthError('conflicting options: cannot specify both --host and --context');
  }
}

/** Tools check for the words "Docker version". */
function versionLine(name: string): string {
  if (name === 'docker') return `Docker version ${DOCKER_VERSION}, build berth-${BERTH_VERSION}`;
  return `${name} version ${BERTH_VERSION}, in place of Docker ${DOCKER_VERSION}`;
}

function helpWidth({ stdout }: Context): number {
  return stdout.size?.columns ?? 80;
}

async function printRootHelp(context: Context, wasAskedFor: boolean): Promise<void> {
  const { describePlugins } = await import('./plugins/discover.ts');
  const { working, broken } = await describePlugins(context);
  const output = wasAskedFor ? context.stdout : context.stderr;
  output.write(rootHelp(context.name, context.tree, working, broken, helpWidth(context)));
}
