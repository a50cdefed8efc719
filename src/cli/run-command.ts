import { Cli } from 'clipanion';
import type { ClipanionContext, CommandClass, Invocation } from './command.ts';
import { checkRequirements, type Requirer } from './requirements.ts';

/** Has clipanion build the command and bind its flags and context. Errors are left to us, who print to stderr. */
export async function runCommand(
  commandClass: CommandClass,
  path: string[],
  parsed: Omit<Invocation, 'engine'>,
  requirers: readonly Requirer[],
): Promise<number> {
  const { offline } = commandClass.syntax;
  const isOffline = typeof offline === 'function' ? offline(parsed.values) : offline;
  const engine = isOffline ? undefined : await parsed.context.openEngine();
  if (engine) await checkRequirements(engine, requirers);

  commandClass.paths = [path];
  const cli = new Cli<ClipanionContext>();
  cli.register(commandClass);
  return cli.process(path, { ...parsed, engine } as ClipanionContext).validateAndExecute();
}
