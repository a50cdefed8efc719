import { mkdir, rmdir, stat } from 'node:fs/promises';
import { dirname } from 'node:path';
import { followLinks, writeAtomically } from '../base/atomic-file.ts';
import { sleep } from '../base/concurrency.ts';
import { errorCode, fileError, prefixed } from '../base/errors.ts';
import { stringifyJson } from '../base/json.ts';
import { type Config, configPath, readConfig } from './config-file.ts';

/** The lock is held for one read and one write, so one this old was left by a process that was killed. */
const STALE_LOCK_MS = 10_000;

/** Changes config.json under a lock, from a fresh read, so that changes made at the same moment all survive. */
export async function updateConfig(
  directory: string,
  signal: AbortSignal,
  change: (config: Config) => void,
): Promise<void> {
  const path = configPath(directory);
  const lock = `${await followLinks(path)}.lock`;
  await acquire(lock, signal);
  try {
    const config = { auths: {}, ...readConfigForWriting(directory) };
    change(config);
    await writeAtomically(path, stringifyJson(config, '\t'), 0o600);
  } finally {
    await rmdir(lock).catch(() => {});
  }
}

export function readConfigForWriting(directory: string): Config {
  try {
    return readConfig(directory);
  } catch (error) {
    throw prefixed('config.json is left as it is; repair or remove it', error);
  }
}

async function acquire(lock: string, signal: AbortSignal): Promise<void> {
  for (;;) {
    try {
      await mkdir(dirname(lock), { recursive: true, mode: 0o700 });
      await mkdir(lock);
      return;
    } catch (error) {
      const held = await stat(lock).catch(() => undefined);
      const isHeld = errorCode(error) === 'EEXIST' && (error as NodeJS.ErrnoException).path === lock;
      if (!isHeld) throw fileError('lock', lock, error);
      if (held && Math.abs(Date.now() - held.mtimeMs) > STALE_LOCK_MS) {
        await rmdir(lock).catch((failure: unknown) => {
          if (errorCode(failure) !== 'ENOENT') throw fileError('remove', lock, failure);
        });
      }
    }
    await sleep(5 + Math.random() * 20, signal);
  }
}
