import { BerthError } from '../base/errors.ts';
import { BERTH_VERSION, DOCKER_VERSION } from '../base/version.ts';
import { type FlagSet, flag } from '../flags/flag.ts';
import { evaluate, type Occurrence, tokenize } from '../flags/tokenize.ts';
import { argumentCount } from './arguments.ts';
import { syntaxOf } from './command.ts';
import { createIo } from './create-io.ts';
import { globalFlags, LOG_LEVELS } from './global-flags.ts';
import { commandHelp, groupHelp, rootHelp, usageLine } from './help.ts';
import type { Io, ProcessIo } from './io.ts';
import { type CommandGroup, type CommandLeaf, type CommandNode, findChild, isGroup } from './tree.ts';
import { argumentCountError, parsingFlags, type Usage, unknownCommandError } from './usage-errors.ts';

/** A place in the tree, and the words that are left to read. */
interface Position {
  io: Io;
  /** From the top, without the root. */
  path: readonly CommandNode[];
  words: readonly string[];
  wantsHelp: boolean;
}

/** Runs a command line. Resolves to the exit code, or throws what went wrong. */
export async function dispatch(tree: CommandGroup, argv: readonly string[], processIo: ProcessIo): Promise<number> {
  const { name } = processIo;
  const usage = { program: name, command: name, line: `${name} [OPTIONS] COMMAND [ARG...]` };
  const { occurrences, args } = parsingFlags(usage, () => tokenize(argv, withHelp(globalFlags), true));
  const io = createIo(
    processIo,
    parsingFlags(usage, () => evaluate(globalFlags, occurrences)),
  );
  checkGlobals(io);
  let wantsHelp = parsingFlags(usage, () => asksForHelp(occurrences, io));
  let words = args;
  if (words[0] === '__complete' || words[0] === '__completeNoDesc') {
    const { complete } = await import('./completion/complete.ts');
    return complete(tree, processIo, words[0], [...argv.slice(0, -args.length), ...words.slice(1)]);
  }
  if (words[0] === 'help') {
    wantsHelp = true;
    words = words.slice(1).filter((word) => word !== '--help');
  }

  const [first] = words;
  if (first === undefined) {
    if (io.globals.version && !wantsHelp) io.stdout.line(versionLine(name));
    else await printRootHelp(io, tree, wantsHelp);
    return 0;
  }
  if (!findChild(tree, first) || isBuildCommand(words)) {
    const { delegate } = await import('./plugins/delegate.ts');
    const exitCode = await delegate(
      io,
      pluginWords(argv.slice(0, argv.indexOf(first, argv.length - args.length)), occurrences),
      words,
    );
    if (exitCode !== undefined) return exitCode;
    if (!findChild(tree, first) && args[0] === 'help') throw new BerthError(`unknown help topic: ${words.join(' ')}`);
    if (!findChild(tree, first) && (wantsHelp || words.includes('--help'))) {
      await printRootHelp(io, tree, true);
      return 0;
    }
  }
  return descend(tree, { io, path: [], words, wantsHelp });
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
  const { io, path } = position;
  const usage = usageAt(position, 'COMMAND');
  const { occurrences, args } = parsingFlags(usage, () => tokenize(position.words, withHelp({}), true));
  const wantsHelp = parsingFlags(usage, () => asksForHelp(occurrences, io)) || position.wantsHelp;
  const [word, ...words] = args;
  const node = word === undefined ? undefined : findChild(group, word);
  if (node) {
    const below = { io, path: [...path, node], words, wantsHelp };
    return isGroup(node) ? descend(node, below) : invoke(node, below);
  }
  if (word !== undefined && !wantsHelp && !words.includes('--help')) throw unknownCommandError(word, group, usage);
  (word === undefined && !wantsHelp ? io.stderr : io.stdout).write(await groupHelp(usage.command, group));
  return 0;
}

async function invoke(node: CommandLeaf, position: Position): Promise<number> {
  const { io, path } = position;
  const { default: commandClass } = await node.load();
  const syntax = syntaxOf(commandClass);
  const { flags } = syntax;
  const { command, program } = usageAt(position, '');
  const usage = { program, command, line: usageLine(command, syntax) };
  const { occurrences, args } = parsingFlags(usage, () => tokenize(position.words, withHelp(flags), syntax.flagsFirst));
  const values = parsingFlags(usage, () => evaluate(flags, occurrences));
  if (parsingFlags(usage, () => asksForHelp(occurrences, io)) || position.wantsHelp) {
    io.stdout.write(commandHelp(usage, commandClass, helpWidth(io)));
    return 0;
  }
  for (const { flag } of occurrences) {
    // On stdout, where docker has them.
    if (flag.deprecated) io.stdout.line(`Flag --${flag.long} has been deprecated, ${flag.deprecated}`);
  }
  const countError = argumentCountError(args.length, argumentCount(syntax.args, values), usage);
  if (countError) throw countError;

  const { runCommand } = await import('./run-command.ts');
  const requirements = [
    ...path.map((step) => ({ ...step, label: command })),
    ...occurrences.map(({ flag }) => ({ ...flag, label: `"--${flag.long}"` })),
  ];
  return runCommand(commandClass, { io, values, args, path: path.map((step) => step.name) }, requirements);
}

function usageAt({ io, path }: Position, rest: string): Usage {
  const command = [io.name, ...path.map((node) => node.name)].join(' ');
  return { program: io.name, command, line: `${command} ${rest}` };
}

/** Comes last, so that a command's own -h wins. */
const helpFlag = { help: flag.boolean('-h, --help', 'Print this help') };

function withHelp(flags: FlagSet): FlagSet {
  return { ...flags, ...helpFlag };
}

function asksForHelp(occurrences: readonly Occurrence[], { stdout }: Io): boolean {
  if (occurrences.some(({ key, typed }) => key === 'help' && typed === '-h')) {
    stdout.line('Flag shorthand -h has been deprecated, use --help');
  }
  return evaluate(helpFlag, occurrences).help;
}

function checkGlobals({ globals }: Io): void {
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

function helpWidth({ stdout }: Io): number {
  return stdout.size?.columns ?? 80;
}

async function printRootHelp(io: Io, tree: CommandGroup, wasAskedFor: boolean): Promise<void> {
  const { describePlugins } = await import('./plugins/discover.ts');
  const { working, broken } = await describePlugins(io);
  const output = wasAskedFor ? io.stdout : io.stderr;
  output.write(await rootHelp(io.name, tree, working, broken, helpWidth(io)));
}
