import { Cli } from 'clipanion';
import { escapeArguments } from './arguments.ts';
import type { CommandClass, CommandContext } from './command.ts';
import { checkRequirements, type LabelledRequirements } from './requirements.ts';

export interface ParsedLine extends Pick<CommandContext, 'io' | 'values'> {
  path: readonly string[];
  args: readonly string[];
}

/**
 * Lets clipanion match the path, create the command and bind its arguments. Errors are thrown, so that we can print
 * them to stderr.
 */
export async function runCommand(
  commandClass: CommandClass,
  { io, values, path, args }: ParsedLine,
  requirements: readonly LabelledRequirements[],
): Promise<number> {
  const { offline } = commandClass;
  const isOffline = typeof offline === 'function' ? offline(values) : offline;
  const engine = isOffline ? undefined : await io.openEngine();
  if (engine) {
    commandClass.beforeFirstCall?.(engine, values);
    await checkRequirements(engine, requirements);
  }

  const cli = new Cli<CommandContext>();
  cli.register(commandClass);
  return cli
    .process([...path, ...escapeArguments(args)], { io, values, engine } as CommandContext)
    .validateAndExecute();
}
