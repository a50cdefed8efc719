import { mkdir, rmdir, stat } from 'node:fs/promises';
import { dirname } from 'node:path';
import { followLinks, writeAtomically } from '../base/atomic-file.ts';
import { sleep } from '../base/concurrency.ts';
import { BerthError, errorCode, fileError, withPrefix } from '../base/errors.ts';
import { goType } from '../base/go-json.ts';
import { stringifyJson } from '../base/json.ts';
import {
  type ConfigFile,
  configPath,
  configType,
  decodeConfig,
  readConfigBytes,
  WRITTEN_FIELDS,
} from './config-file.ts';

/** The lock is held for only one read and one write. A lock this old was left by a process that was killed. */
const STALE_LOCK_MS = 10_000;

/** Rereads and changes config.json under a lock, so that concurrent changes are not lost. */
export async function updateConfig(
  directory: string,
  signal: AbortSignal,
  change: (config: ConfigFile) => void,
): Promise<void> {
  const path = configPath(directory);
  const lock = `${await followLinks(path)}.lock`;
  const isLocked = await acquire(lock, signal);
  try {
    const config = { auths: {}, ...readConfigForWriting(directory) };
    config.auths ??= {};
    change(config);
    await writeAtomically(path, stringifyJson(config, '\t'), 0o600);
  } finally {
    if (isLocked) await rmdir(lock).catch(() => {});
  }
}

/** Reads config.json, and throws if writing it back would lose any of its content. */
export function readConfigForWriting(directory: string): ConfigFile {
  const path = configPath(directory);
  return withPrefix('config.json is left as it is; repair or remove it', () => {
    const bytes = readConfigBytes(path);
    const whole = decodeConfig(bytes, configType);
    // A value of the wrong type can be preserved, unless it is under a key that we write.
    const { value, fault, rest, encodingFault } = whole.fault
      ? decodeConfig(bytes, goType.struct(configType.type, WRITTEN_FIELDS))
      : whole;
    const hasMore = /[^\s}\],]/.test(rest);
    const reason = encodingFault ?? fault ?? (hasMore && 'text follows its closing brace');
    if (reason) throw new BerthError(`Error parsing config file (${path}): ${reason}`);
    return value;
  });
}

/** Resolves to false if the folder is not writable. The file may still be writable, for example if it is mounted. */
async function acquire(lock: string, signal: AbortSignal): Promise<boolean> {
  for (;;) {
    try {
      await mkdir(dirname(lock), { recursive: true, mode: 0o700 });
      await mkdir(lock);
      return true;
    } catch (error) {
      if (['EACCES', 'EPERM', 'EROFS'].includes(errorCode(error) ?? '')) return false;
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
