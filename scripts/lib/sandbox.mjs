import { execFile } from 'node:child_process';
import { existsSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { root } from './setup.mjs';

async function control(...args) {
  return (await promisify(execFile)('bash', [join(root, 'scripts/sandbox.sh'), ...args])).stdout;
}

/** Returns the reason why a sandbox engine cannot run on this machine, or undefined if it can. */
export function sandboxObstacle() {
  if (process.platform !== 'linux') return 'it needs Linux';
  if (process.getuid() !== 0) return 'it needs root';
  return existsSync('/usr/share/keyrings/debian-archive-keyring.gpg') ? undefined : "it needs Debian's apt";
}

/** Resolves to a PATH with every program that the tests run. Those that the system lacks are unpacked into the cache. */
export async function pathForTests() {
  return (await control('path')).trimEnd();
}

/** Starts a temporary engine. sandbox.sh lists the kinds. `env` holds the variables that point to the engine. */
export async function startSandbox(...kinds) {
  const folder = join(tmpdir(), `berth-sandbox-${Math.random().toString(36).slice(2, 10)}`);
  const lines = (await control('up', folder, ...kinds)).trim().split('\n');
  return {
    folder,
    env: Object.fromEntries(lines.map((line) => line.split(/=(.*)/s, 2))),
    crash: () => control('crash', folder),
    stop: () => control('down', folder),
  };
}

/** Runs `work` with a sandbox, and always stops the sandbox afterwards, even after Ctrl-C. */
export async function withSandbox(work, ...kinds) {
  const starting = startSandbox(...kinds);
  for (const signal of ['SIGINT', 'SIGTERM'])
    process.once(signal, () => starting.then(({ stop }) => stop()).finally(() => process.exit(1)));
  const sandbox = await starting;
  try {
    await work(sandbox);
  } finally {
    await sandbox.stop();
  }
}
