import { closeSync, existsSync, fstatSync } from 'node:fs';

export interface ExitStatus {
  exitCode: number;
  /** The signal that ended the command, if one did. */
  signal?: NodeJS.Signals;
}

/**
 * Docker's CLI is killed by these signals, and turns the others into an exit code. xargs and make treat the two cases
 * differently.
 */
const FATAL_SIGNALS: readonly NodeJS.Signals[] = ['SIGHUP', 'SIGPIPE'];

/**
 * A thread that is still busy after this time is considered stuck. Without execve, exiting past a stuck thread loses
 * the exit code, so we wait longer.
 */
const THREAD_GRACE_MS = 'execve' in process ? 100 : 1000;

/** Node's names for the requests that run in its thread pool. */
const THREAD_WORK = /^(FSReq|GetAddrInfoReq)/;

function threadsAreBusy(): boolean {
  return process.getActiveResourcesInfo().some((name) => THREAD_WORK.test(name));
}

/** Resolves when Node's thread pool is idle, or when the grace period has passed. */
export async function letThreadsFinish(): Promise<void> {
  // A request is still listed as active while its own callback runs.
  if (threadsAreBusy()) await new Promise((resolve) => setImmediate(resolve));
  for (let waited = 0; waited < THREAD_GRACE_MS && threadsAreBusy(); waited += 10)
    await new Promise((resolve) => setTimeout(resolve, 10));
}

/**
 * The last "exit" listener. It prevents two things that Node would do next. Node would wait for a thread that is stuck
 * in an open, a read or a write. It would also restore the terminal mode that it saw at start-up, which a pager may
 * have set.
 */
export function overrideNodeExit({ exitCode, signal }: ExitStatus): void {
  if (process.platform === 'win32') return;
  if (signal && FATAL_SIGNALS.includes(signal)) exitBySignal(signal);
  if (threadsAreBusy()) {
    exitThroughShell(exitCode);
    if (exitCode !== 0) exitBySignal(signal ?? 'SIGTERM');
  }
  for (const descriptor of [0, 1, 2]) if (mayBeTerminal(descriptor)) closeSync(descriptor);
}

function mayBeTerminal(descriptor: number): boolean {
  try {
    return fstatSync(descriptor).isCharacterDevice();
  } catch {
    return false;
  }
}

/** Replacing the process with another program ends every thread. Node supports execve from version 22.15. */
function exitThroughShell(exitCode: number): void {
  if ('execve' in process && typeof process.execve === 'function' && existsSync('/bin/sh'))
    process.execve('/bin/sh', ['sh', '-c', `exit ${exitCode & 0xff}`], {});
}

function exitBySignal(signal: NodeJS.Signals): void {
  // Removing a signal's last listener restores its default action, even for SIGPIPE, which Node otherwise ignores.
  process.on(signal, () => {}).removeAllListeners(signal);
  process.kill(process.pid, signal);
}
