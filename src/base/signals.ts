import { readFileSync } from 'node:fs';
import { startedIgnoringHangUp, userEnvironment } from './environment.ts';
import { executableOf } from './windows-programs.ts';

const SIGHUP_BIT = 1;

/**
 * Whether we were started with SIGHUP ignored. Node resets ignored signals before our code runs, so this relies on
 * indirect evidence: how we were started, and on Linux whether our parent ignores SIGHUP, as a script under nohup does.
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

/**
 * Runs a step that may block forever. Signal listeners cannot run during it, so they are removed and a signal has its
 * default action.
 */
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
 * Returns a command line that runs the program with these signals ignored, because Node's spawn resets every signal to
 * its default. Windows has no such signals, so there this only looks the program up safely.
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
