import { BerthError } from '../base/errors.ts';
import { plural } from '../base/text.ts';
import { didYouMean, suggest } from '../flags/suggest.ts';
import type { Syntax } from './command.ts';
import { type Usage, usageLine } from './help.ts';
import { type CommandGroup, visibleChildren } from './tree.ts';

/** The exit code for a failure of the CLI or the engine, as opposed to a failure of the container's program. */
export const CLI_FAILURE = 125;

export function helpPointer(command: string, lead = 'Run'): string {
  return `${lead} '${command} --help' for more information`;
}

function withUsage(message: string, { command, line }: Usage, exitCode: number, lead?: string): BerthError {
  return new BerthError(`${message}\n\nUsage:  ${line}\n\n${helpPointer(command, lead)}`, { exitCode });
}

/** Runs a step of flag parsing. Its errors get the usage line and the exit code for flag errors. */
export function parsingFlags<T>(usage: Usage, step: () => T, advice = ''): T {
  try {
    return step();
  } catch (error) {
    throw error instanceof BerthError ? withUsage(error.message + advice, usage, CLI_FAILURE) : error;
  }
}

type Count = readonly [min: number, max: number];

/**
 * Scripts match docker's usage errors. These commands accept more than docker's do, or docker words their usage
 * unusually. Their errors therefore use these values instead of the command's declaration.
 */
const AS_IN_DOCKER: Record<string, { line?: string; count?: Count }> = {
  'container cp': {
    line: '[OPTIONS] CONTAINER:SRC_PATH DEST_PATH|-\n\t$0 cp [OPTIONS] SRC_PATH|- CONTAINER:DEST_PATH',
    count: [2, 2],
  },
  'container logs': { line: '[OPTIONS] CONTAINER', count: [1, 1] },
  'container wait': { line: 'CONTAINER [CONTAINER...]' },
  'context export': { line: '[OPTIONS] CONTEXT [FILE|-]' },
  'context rm': { line: 'CONTEXT [CONTEXT...]' },
  'image import': { count: [1, Infinity] },
  'image pull': { line: '[OPTIONS] NAME[:TAG|@DIGEST]', count: [1, 1] },
  'network rm': { line: 'NETWORK [NETWORK...]' },
  'service scale': { line: 'SERVICE=REPLICAS [SERVICE=REPLICAS...]' },
};

/** `name` is the command's long form, such as "container logs". */
export function commandUsage(program: string, command: string, name: string, syntax: Syntax): Usage {
  const line = AS_IN_DOCKER[name]?.line?.replace('$0', program);
  return { program, command, line: line ? `${command} ${line}` : usageLine(command, syntax) };
}

/** `path` is empty for the program itself. */
export function groupUsage(program: string, path: readonly string[]): Usage {
  const command = [program, ...path].join(' ');
  const rest = path.length === 0 ? ' [OPTIONS] COMMAND [ARG...]' : path[0] === 'volume' ? ' COMMAND' : '';
  return { program, command, line: command + rest };
}

export function argumentCountError(given: number, accepted: Count, name: string, usage: Usage): BerthError | undefined {
  if (given >= accepted[0] && given <= accepted[1]) return undefined;
  if (name === 'context use') return new BerthError(`accepts 1 arg(s), received ${given}`);
  const [rule, lead] = describeCount((given < accepted[0] && AS_IN_DOCKER[name]?.count) || accepted);
  return withUsage(`${usage.program}: '${usage.command}' ${rule}`, usage, 1, lead);
}

/** Also returns the first word of the error's last line. "SRun" is a typo that docker prints, so we print it too. */
function describeCount([min, max]: Count): [rule: string, lead?: string] {
  if (max === 0) return ['accepts no arguments'];
  if (min === max) return [`requires ${plural(min, 'argument')}`];
  if (max === Infinity) return [`requires at least ${plural(min, 'argument')}`, 'See'];
  if (min === 0) return [`requires at most ${plural(max, 'argument')}`, 'SRun'];
  return [`requires at least ${min} and at most ${plural(max, 'argument')}`];
}

/** Returns an empty line followed by "Did you mean …?", or "" if there is no suggestion. */
export function commandSuggestion(word: string, group: CommandGroup, { command }: Usage): string {
  const known = visibleChildren(group).flatMap((child) => [child.name, ...(child.aliases ?? [])]);
  return didYouMean(suggest(word, known).map((name) => `${command} ${name}`));
}

export function unknownCommandError(word: string, group: CommandGroup, usage: Usage): BerthError {
  const { program, command } = usage;
  const message = `${program}: unknown command: ${command} ${word}${commandSuggestion(word, group, usage)}`;
  return command === program ? new BerthError(`${message}\n\n${helpPointer(command)}`) : withUsage(message, usage, 1);
}
