import { Cli } from 'clipanion';
import { shielded } from './arguments.ts';
import type { CommandClass, Invocation } from './command.ts';
import { checkRequirements, type LabelledRequirements } from './requirements.ts';

export interface ParsedLine extends Pick<Invocation, 'io' | 'values'> {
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

  const cli = new Cli<Invocation>();
  cli.register(commandClass);
  return cli.process([...path, ...shielded(args)], { io, values, engine } as Invocation).validateAndExecute();
}
