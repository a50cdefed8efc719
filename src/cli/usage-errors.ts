import { BerthError } from '../base/errors.ts';
import { plural } from '../base/text.ts';
import { didYouMean, suggest } from '../flags/suggest.ts';
import { type CommandGroup, visibleChildren } from './tree.ts';

/** The exit code for a fault of the CLI or the engine, as opposed to one of the container's program. */
export const CLI_FAILURE = 125;

export interface Usage {
  program: string;
  /** The program and the words that lead to the command. */
  command: string;
  line: string;
}

export function helpPointer(command: string): string {
  return `Run '${command} --help' for more information`;
}

function withUsage(message: string, { command, line }: Usage, exitCode: number): BerthError {
  return new BerthError(`${message}\n\nUsage:  ${line}\n\n${helpPointer(command)}`, { exitCode });
}

/** Runs a step of flag parsing, and gives its errors the usage line and the exit code of flag errors. */
export function parsingFlags<T>(usage: Usage, step: () => T): T {
  try {
    return step();
  } catch (error) {
    throw error instanceof BerthError ? withUsage(error.message, usage, CLI_FAILURE) : error;
  }
}

export function argumentCountError(
  given: number,
  [min, max]: readonly [number, number],
  usage: Usage,
): BerthError | undefined {
  if (given >= min && given <= max) return undefined;
  let rule = `requires at least ${min} and at most ${plural(max, 'argument')}`;
  if (max === 0) rule = 'accepts no arguments';
  else if (min === max) rule = `requires ${plural(min, 'argument')}`;
  else if (max === Infinity) rule = `requires at least ${plural(min, 'argument')}`;
  else if (min === 0) rule = `requires at most ${plural(max, 'argument')}`;
  return withUsage(`${usage.program}: '${usage.command}' ${rule}`, usage, 1);
}

export function unknownCommandError(word: string, group: CommandGroup, { program, command }: Usage): BerthError {
  const known = visibleChildren(group).flatMap((child) => [child.name, ...(child.aliases ?? [])]);
  const suggestions = suggest(word, known).map((name) => `${command} ${name}`);
  return new BerthError(
    `${program}: unknown command: ${command} ${word}${didYouMean(suggestions)}\n\n${helpPointer(command)}`,
  );
}
