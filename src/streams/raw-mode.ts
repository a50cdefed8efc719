import { spawnSync } from 'node:child_process';

/**
 * Puts the terminal in raw mode, with no echo, until the returned function is called or the process exits. Stdin must
 * be a terminal.
 */
export function enterRawMode({ rawOutput }: { rawOutput: boolean }): () => void {
  const restore = (): void => {
    process.off('exit', restore);
    // A terminal that has hung up cannot be restored. Node reports that failure as an "error" event.
    process.stdin.once('error', () => {});
    process.stdin.setRawMode(false);
  };
  process.on('exit', restore);
  process.stdin.setRawMode(true);
  // Node's raw mode still turns LF into CRLF, which garbles full-screen programs. Only stty can turn that off. Leaving
  // raw mode restores this setting along with the others.
  if (rawOutput && process.platform !== 'win32') spawnSync('stty', ['-opost'], { stdio: [0, 'ignore', 'ignore'] });
  return restore;
}
