import { BerthError, messageOf } from '../../base/errors.ts';
import * as containers from '../../engine/containers.ts';
import type { Engine } from '../../engine/engine.ts';
import { DeadlineError, EngineError } from '../../engine/errors.ts';
import { alignColumns } from '../../format/align.ts';

export interface StuckProcess {
  pid: string;
  /** The kernel function in which the process is sleeping. */
  waitChannel: string;
  command: string;
}

export const STUCK_ADVICE = `No signal can end a process in this state, not even SIGKILL, and retrying will not help: each try only ties up
more of the daemon. The usual causes are a network file system (NFS, CIFS) or a FUSE mount that no longer answers,
a failing disk, a hung GPU or other driver, or a frozen cgroup. On the engine's host, "dmesg" and /proc/PID/stack
show what it waits for. Bring that back, or reboot the host.`;

/** Lists threads, because after SIGKILL the main thread is often a zombie while another thread is still sleeping. */
const PS_ARGUMENTS = '-eLww -o pid,stat,wchan:40,args';

/**
 * Returns the container's processes that are in uninterruptible sleep. It asks the engine, so it also works remotely.
 */
export async function findStuckProcesses(engine: Engine, name: string): Promise<StuckProcess[]> {
  const { Processes } = await containers.top(engine, name, PS_ARGUMENTS);
  const stuck = (Processes ?? []).filter(([, state]) => state?.startsWith('D'));
  return [
    ...new Map(
      stuck.map(([pid = '', , waitChannel = '', command = '']) => [pid, { pid, waitChannel, command }]),
    ).values(),
  ];
}

export function tabulateProcesses(processes: readonly StuckProcess[]): string {
  const rows = processes.map(({ pid, waitChannel, command }) => `  ${pid}\t${waitChannel}\t${command}`);
  return alignColumns(['  PID\tWAIT CHANNEL\tCOMMAND', ...rows].join('\n'));
}

/**
 * Awaits a call that should end a container. If the call fails, the error also explains what keeps the container alive.
 */
export async function withStuckReport(engine: Engine, name: string, ending: Promise<void>): Promise<void> {
  try {
    await ending;
  } catch (error) {
    const mayBeStuck = error instanceof DeadlineError || (error instanceof EngineError && error.status > 404);
    const explanation = mayBeStuck && (await explain(engine.with({ timeout: containers.PROBE_TIMEOUT_MS }), name));
    throw explanation ? new BerthError(`${messageOf(error)}\n${explanation}`, { cause: error }) : error;
  }
}

async function explain(engine: Engine, name: string): Promise<string | undefined> {
  try {
    const processes = await findStuckProcesses(engine, name);
    // The processes of a paused container are in the same state, but that is intentional.
    if (processes.length === 0 || (await containers.inspect(engine, name).catch(() => undefined))?.State.Paused)
      return undefined;
    return `${name} is still running, with processes in uninterruptible sleep (state D):\n${tabulateProcesses(processes)}\n${STUCK_ADVICE}`;
  } catch (error) {
    // The engine refuses to list the processes of a container that is not running. That needs no explanation.
    return error instanceof DeadlineError
      ? `The processes of ${name} could not be listed either: ${error.message}`
      : undefined;
  }
}
