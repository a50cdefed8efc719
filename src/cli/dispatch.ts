import { BerthError } from '../base/errors.ts';
import { cut, quote } from '../base/text.ts';
import { BERTH_VERSION, DOCKER_VERSION } from '../base/version.ts';
import { type FlagSet, flag } from '../flags/flag.ts';
import { evaluate, type Occurrence, tokenize } from '../flags/tokenize.ts';
import type { Output } from '../streams/output.ts';
import { argumentCount } from './arguments.ts';
import { syntaxOf } from './command.ts';
import { createIo } from './create-io.ts';
import { globalFlags, LOG_LEVELS } from './global-flags.ts';
import { commandHelp, groupHelp, rootHelp, usageLine } from './help.ts';
import type { Io, ProcessIo } from './io.ts';
import { withHooks } from './plugins/with-hooks.ts';
import { checkRequirements } from './requirements.ts';
import { type CommandGroup, type CommandLeaf, type CommandNode, findChild, isGroup, isOpenToPlugin } from './tree.ts';
import {
  argumentCountError,
  commandSuggestion,
  commandUsage,
  groupUsage,
  parsingFlags,
  unknownCommandError,
} from './usage-errors.ts';

/** A position in the command tree, and the words that remain to be read. */
interface TreePosition {
  io: Io;
  /** The nodes that lead here, excluding the root. */
  path: readonly CommandNode[];
  words: readonly string[];
  wantsHelp: boolean;
}

/** Runs a command line. Resolves to the exit code, or throws an error. */
export async function dispatch(tree: CommandGroup, argv: readonly string[], processIo: ProcessIo): Promise<number> {
  const { name } = processIo;
  const usage = groupUsage(name, []);
  const { occurrences, args } = parsingFlags(usage, () => tokenize(argv, withHelp(globalFlags), true));
  const io = createIo(
    processIo,
    parsingFlags(usage, () => evaluate(globalFlags, occurrences)),
  );
  checkGlobals(io);
  const wantsHelp = parsingFlags(usage, () => asksForHelp(occurrences, io.stderr));
  const [first] = args;
  if (first === '__complete' || first === '__completeNoDesc') {
    const { complete } = await import('./completion/complete.ts');
    return complete(tree, processIo, first, [...argv.slice(0, -args.length), ...args.slice(1)]);
  }
  const position = { io, path: [], words: args, wantsHelp };
  if (first === undefined) return withoutCommand(tree, position);

  checkAliases(io, tree);
  const globalWords = pluginWords(argv.slice(0, -args.length), occurrences);
  if (first === 'help') return helpCommand(tree, io, globalWords, args.slice(1));
  if (isOpenToPlugin(tree, first) || isBuildCommand(args)) {
    const { delegate } = await import('./plugins/delegate.ts');
    const exitCode = await delegate(io, globalWords, args);
    if (exitCode !== undefined) return exitCode;
  }
  return withHooks(io, { words: args, tree }, () => descend(tree, position));
}

/** Implements `help COMMAND`. A plugin prints its own help. */
async function helpCommand(
  tree: CommandGroup,
  io: Io,
  globalWords: readonly string[],
  words: readonly string[],
): Promise<number> {
  const command = `${io.name} help`;
  const usage = { program: io.name, command, line: `${command} [command]` };
  const { occurrences, args: topic } = parsingFlags(usage, () => tokenize(words, helpFlag));
  const [first] = topic;
  if (parsingFlags(usage, () => asksForHelp(occurrences, io.stdout)) ? first === undefined : first === 'help') {
    io.stdout.line(`Usage:  ${usage.line}\n\nShow the help of a command`);
    return 0;
  }
  if (first !== undefined && isOpenToPlugin(tree, first)) {
    const { runIfPlugin } = await import('./plugins/delegate.ts');
    const exitCode = await runIfPlugin(io, first, globalWords, ['help', ...words]);
    if (exitCode !== undefined) return exitCode;
  }
  let node: CommandNode | undefined = tree;
  for (const [at, word] of topic.entries()) {
    node = isGroup(node) ? findChild(node, word) : undefined;
    if (!node) throw new BerthError(`unknown help topic: ${topic.slice(at).join(' ')}`);
  }
  return descend(tree, { io, path: [], words: topic, wantsHelp: true });
}

/** The only alias that config.json may define is "builder", which names another plugin to build with. */
function checkAliases({ config }: Io, tree: CommandGroup): void {
  for (const [alias, target] of Object.entries(config.aliases ?? {})) {
    if (alias !== 'builder')
      throw new BerthError(
        `not allowed to alias ${quote(alias)} (allowed: map[string]struct {}{"builder":struct {}{}})`,
      );
    if (findChild(tree, cut(target, ' ')[0]))
      throw new BerthError(`not allowed to alias with builtin ${quote(target)} as target`);
  }
}

/** Returns the words before a plugin's name, without --request-timeout, which plugins do not know. */
function pluginWords(typed: readonly string[], occurrences: readonly Occurrence[]): string[] {
  const ours = occurrences.filter(({ key }) => key === 'requestTimeout');
  return typed.filter((_, at) => !ours.some(({ span: [from, to] }) => at >= from && at < to));
}

/** These go to the buildx plugin when it is installed. */
function isBuildCommand([first, second]: readonly string[]): boolean {
  return first === 'build' || first === 'builder' || first === 'bake' || (first === 'image' && second === 'build');
}

async function descend(group: CommandGroup, position: TreePosition): Promise<number> {
  const { io, path } = position;
  const usage = groupUsage(io.name, namesOf(path));
  const { occurrences, args } = parsingFlags(usage, () => tokenize(position.words, helpFlag, true));
  const [word, ...words] = args;
  const node = word === undefined ? undefined : findChild(group, word);
  if (!node) return withoutCommand(group, position);
  const wantsHelp = parsingFlags(usage, () => asksForHelp(occurrences, io.stdout)) || position.wantsHelp;
  const below = { io, path: [...path, node], words, wantsHelp };
  return isGroup(node) ? descend(node, below) : invoke(node, below);
}

/**
 * Handles a command line in which no word names one of the group's commands. Every flag is then parsed as a flag of the
 * group. As a result, `compose up -d` without the plugin reports an unknown flag -d. Tools rely on that error to detect
 * that the plugin is missing.
 */
async function withoutCommand(group: CommandGroup, { io, path, words, wantsHelp }: TreePosition): Promise<number> {
  const isRoot = path.length === 0;
  const usage = groupUsage(io.name, namesOf(path));
  const advice = commandSuggestion(words[0] ?? '', group, usage);
  const { occurrences, args } = parsingFlags(usage, () => tokenize(words, withHelp(isRoot ? globalFlags : {})), advice);
  const isAsked = parsingFlags(usage, () => asksForHelp(occurrences, io.stdout)) || wantsHelp;
  const output = isAsked ? io.stdout : io.stderr;
  const wantsVersion =
    isRoot && (io.globals.version || parsingFlags(usage, () => evaluate(globalFlags, occurrences)).version);
  if (wantsVersion && !isAsked) io.stdout.line(versionLine(io.name));
  else if (args[0] !== undefined && !isAsked) throw unknownCommandError(args[0], group, usage);
  else output.write(await (isRoot ? describeProgram(io, group) : groupHelp(usage.command, group)));
  return 0;
}

async function invoke(node: CommandLeaf, position: TreePosition): Promise<number> {
  const { io, path } = position;
  const { default: commandClass } = await node.load();
  const syntax = syntaxOf(commandClass);
  const { flags } = syntax;
  const command = [io.name, ...namesOf(path)].join(' ');
  const longForm = commandClass.paths[0]?.join(' ') ?? '';
  const usage = commandUsage(io.name, command, longForm, syntax);
  const { occurrences, args } = parsingFlags(usage, () => tokenize(position.words, withHelp(flags), syntax.flagsFirst));
  const values = parsingFlags(usage, () => evaluate(flags, occurrences));
  if (parsingFlags(usage, () => asksForHelp(occurrences, io.stdout)) || position.wantsHelp) {
    io.stdout.write(commandHelp({ ...usage, line: usageLine(command, syntax) }, commandClass, helpWidth(io)));
    return 0;
  }
  for (const { flag } of occurrences) {
    // docker prints these notices on stdout.
    if (flag.deprecated) io.stdout.line(`Flag --${flag.long} has been deprecated, ${flag.deprecated}`);
  }
  const requirements = [
    ...path.toReversed().map((step) => ({ ...step, label: command })),
    ...occurrences.map(({ flag }) => ({ ...flag, label: `"--${flag.long}"`, isFlag: true })),
  ];
  const countError = argumentCountError(args.length, argumentCount(syntax.args, values), longForm, usage);
  if (countError) {
    // If the engine does not support the command, report that first. It is more useful, and docker does the same.
    if (path.some(({ experimental }) => experimental)) await checkRequirements(await io.openEngine(), requirements);
    throw countError;
  }

  const { runCommand } = await import('./run-command.ts');
  return runCommand(commandClass, { io, values, args, path: namesOf(path) }, requirements);
}

function namesOf(path: readonly CommandNode[]): string[] {
  return path.map(({ name }) => name);
}

/** This is added last, so that a command's own -h takes precedence. */
const helpFlag = { help: flag.boolean('-h, --help', 'Print this help') };

function withHelp(flags: FlagSet): FlagSet {
  return { ...flags, ...helpFlag };
}

function asksForHelp(occurrences: readonly Occurrence[], output: Output): boolean {
  if (occurrences.some(({ key, typed }) => key === 'help' && typed === '-h')) {
    output.line('Flag shorthand -h has been deprecated, use --help');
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

async function describeProgram(io: Io, tree: CommandGroup): Promise<string> {
  const { describePlugins } = await import('./plugins/discover.ts');
  const { working, broken } = await describePlugins(io);
  return rootHelp(io.name, tree, working, broken, helpWidth(io));
}
