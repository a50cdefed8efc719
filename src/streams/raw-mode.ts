import { spawnSync } from 'node:child_process';

/**
 * Passes every key straight through, with no echo, until the returned function is called.
 * Stdin must be a terminal. Node itself restores the terminal if the process ends before that.
 */
export function enterRawMode({ rawOutput }: { rawOutput: boolean }): () => void {
  process.stdin.setRawMode(true);
  // Node's raw mode still turns LF into CRLF, which garbles full-screen programs, and only stty can switch that
  // off. Leaving raw mode restores this setting with the others.
  if (rawOutput && process.platform !== 'win32') spawnSync('stty', ['-opost'], { stdio: [0, 'ignore', 'ignore'] });
  return () => {
    // A terminal that has hung up cannot be restored, and reports that as an event.
    process.stdin.once('error', () => {});
    process.stdin.setRawMode(false);
  };
}
