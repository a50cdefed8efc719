import type { Io } from '../io.ts';
import type { CommandLine } from './hook-subject.ts';

/**
 * Runs a command, and then any plugin hooks for it. The hook code is loaded only on a terminal with plugins configured.
 */
export async function withHooks(io: Io, line: CommandLine, run: () => Promise<number>): Promise<number> {
  if (!io.stdout.isTerminal || !io.config.plugins) return run();
  return (await import('./hooks.ts')).runWithHooks(io, line, run);
}
