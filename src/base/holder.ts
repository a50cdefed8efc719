import { readFileSync, readlinkSync } from 'node:fs';
import { hostname } from 'node:os';
import { errorCode } from './errors.ts';

/** The process that holds something on an engine, such as a lock or a helper container. */
export interface Holder {
  host: string;
  pid: number;
  /** On Linux, the boot and the namespace in which `pid` means something, and when the process began. */
  pidScope?: string;
  startTime?: string;
}

export function thisProcess(): Holder {
  return { host: hostname(), pid: process.pid, pidScope: pidScope(), startTime: statusOf(process.pid)?.startTime };
}

/** Undefined when that cannot be told from here, as for a process on another machine. */
export function isRunning(holder: Holder): boolean | undefined {
  if (!holder.pidScope || holder.pidScope !== pidScope()) return undefined;
  const status = statusOf(holder.pid);
  if (status) return status.startTime === holder.startTime && status.state !== 'Z';
  try {
    // Another user's process may be hidden from us, but still exists for this.
    process.kill(holder.pid, 0);
    return undefined;
  } catch (error) {
    return errorCode(error) === 'ESRCH' ? false : undefined;
  }
}

function pidScope(): string | undefined {
  try {
    return `${readFileSync('/proc/sys/kernel/random/boot_id', 'latin1').trim()} ${readlinkSync('/proc/self/ns/pid')}`;
  } catch {
    return undefined;
  }
}

function statusOf(pid: number): { state?: string; startTime?: string } | undefined {
  try {
    // The fields are counted from the end of the program's name, which may hold spaces.
    const fields = readFileSync(`/proc/${pid}/stat`, 'latin1').replace(/.*\) /s, '').split(' ');
    return { state: fields[0], startTime: fields[19] };
  } catch {
    return undefined;
  }
}
