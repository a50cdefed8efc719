import { fstatSync, readFileSync } from 'node:fs';

/** The device number of /dev/tty, which stands for a process's controlling terminal. */
const LINUX_DEV_TTY = 0x500;

/**
 * Whether stdin is our controlling terminal and another job is in the foreground. Reading it would then stop this
 * process. This can be detected only on Linux.
 */
export function isBackgroundJob(): boolean {
  try {
    const stat = readFileSync('/proc/self/stat', 'utf8');
    const [, , group, , terminal, foreground = 0] = stat
      .slice(stat.lastIndexOf(')') + 2)
      .split(' ')
      .map(Number);
    return foreground > 0 && foreground !== group && [terminal, LINUX_DEV_TTY].includes(fstatSync(0).rdev);
  } catch {
    return false;
  }
}
