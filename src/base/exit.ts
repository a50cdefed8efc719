import { closeSync, existsSync, fstatSync } from 'node:fs';

export interface Ending {
  exitCode: number;
  /** The signal that ended the command, if one did. */
  signal?: NodeJS.Signals;
}

/** Docker's CLI dies of these, and turns the others into an exit code. xargs and make can tell the two apart. */
const FATAL_SIGNALS: readonly NodeJS.Signals[] = ['SIGHUP', 'SIGPIPE'];

/** A thread that is not done by then is taken to be stuck. Without execve that costs the exit code, so we wait longer. */
const THREAD_GRACE_MS = 'execve' in process ? 100 : 1000;

/** Node's names for the work that it gives to its threads. */
const THREAD_WORK = /^(FSReq|GetAddrInfoReq)/;

function threadsAreBusy(): boolean {
  return process.getActiveResourcesInfo().some((name) => THREAD_WORK.test(name));
}

/** Resolves once Node's threads are idle, or have had their time. */
export async function letThreadsFinish(): Promise<void> {
  // A call still counts while its own callback runs.
  if (threadsAreBusy()) await new Promise((resolve) => setImmediate(resolve));
  for (let waited = 0; waited < THREAD_GRACE_MS && threadsAreBusy(); waited += 10)
    await new Promise((resolve) => setTimeout(resolve, 10));
}

/**
 * The last "exit" listener. It keeps Node from two things that it does next: waiting for a thread that is stuck in an
 * open, a read or a write, and giving the terminal the mode that it had at our start, which may have been a pager's.
 */
export function overrideNodeExit({ exitCode, signal }: Ending): void {
  if (process.platform === 'win32') return;
  if (signal && FATAL_SIGNALS.includes(signal)) dieOf(signal);
  if (threadsAreBusy()) {
    exitThroughShell(exitCode);
    if (exitCode !== 0) dieOf(signal ?? 'SIGTERM');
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

/** Becoming another program ends every thread. Node can do that from 22.15 on. */
function exitThroughShell(exitCode: number): void {
  if ('execve' in process && typeof process.execve === 'function' && existsSync('/bin/sh'))
    process.execve('/bin/sh', ['sh', '-c', `exit ${exitCode & 0xff}`], {});
}

function dieOf(signal: NodeJS.Signals): void {
  // A signal gets its default action when its last listener goes, even SIGPIPE, which Node otherwise ignores.
  process.on(signal, () => {}).removeAllListeners(signal);
  process.kill(process.pid, signal);
}
