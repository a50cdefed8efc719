import { readFileSync } from 'node:fs';
import { startedIgnoringHangUp, userEnvironment } from './environment.ts';
import { executableOf } from './windows-programs.ts';

const SIGHUP_BIT = 1;

/**
 * Whether we were meant to outlive a hang-up. Node stops ignoring every signal before any code of ours runs, so this
 * goes by traces: how we were started, and on Linux whether our parent ignores it, as a script under nohup does.
 */
export function ignoresHangUp(): boolean {
  if (startedIgnoringHangUp()) return true;
  try {
    const [, lastDigit = '0'] = /^SigIgn:\s*\w*(\w)$/m.exec(readFileSync(`/proc/${process.ppid}/status`, 'utf8')) ?? [];
    return (Number.parseInt(lastDigit, 16) & SIGHUP_BIT) !== 0;
  } catch {
    return false;
  }
}

/** Runs a step that may block for ever. No listener could run meanwhile, so the system itself ends us on a signal. */
export function whileBlocked<T>(step: () => T): T {
  const signals: NodeJS.Signals[] = ['SIGINT', 'SIGTERM', 'SIGQUIT'];
  if (!ignoresHangUp()) signals.push('SIGHUP');
  const listening = signals.flatMap((signal) => process.listeners(signal).map((listener) => ({ signal, listener })));
  for (const { signal, listener } of listening) process.off(signal, listener);
  try {
    return step();
  } finally {
    for (const { signal, listener } of listening) process.on(signal, listener);
  }
}

/**
 * A command line that runs with these signals ignored. Node's own spawn gives a child the default for each.
 * Windows has no such signals, and there the program is only looked up safely.
 */
export function ignoringSignals(
  signals: readonly NodeJS.Signals[],
  program: string,
  args: readonly string[],
): [program: string, args: readonly string[]] {
  if (signals.length === 0 || process.platform === 'win32')
    return [executableOf(program, userEnvironment() ?? {}), args];
  const names = signals.map((signal) => signal.slice('SIG'.length)).join(' ');
  return ['/bin/sh', ['-c', `trap '' ${names}; exec "$@"`, 'sh', program, ...args]];
}
