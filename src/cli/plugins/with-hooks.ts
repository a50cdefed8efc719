import type { Io } from '../io.ts';
import type { CommandLine } from './hook-subject.ts';

/** Runs a command, and then the hooks that plugins have on it. Without a terminal or a hook, nothing more is loaded. */
export async function withHooks(io: Io, line: CommandLine, run: () => Promise<number>): Promise<number> {
  if (!io.stdout.isTerminal || !io.config.plugins) return run();
  return (await import('./hooks.ts')).runWithHooks(io, line, run);
}
