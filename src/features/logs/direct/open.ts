import { sleep } from '../../../base/concurrency.ts';
import { errorCode, messageOf } from '../../../base/errors.ts';
import { isVersionAtLeast } from '../../../base/version.ts';
import type { LogQuery } from '../../../engine/containers.ts';
import type { Engine } from '../../../engine/engine.ts';
import type { Container } from '../../../engine/types/container.ts';
import { type LogFile, openSnapshot } from './files.ts';
import { readLog } from './read.ts';
import { stampOf } from './time.ts';
import type { TranscodeOptions } from './transcode.ts';

const SNAPSHOT_TRIES = 50;

/**
 * Reads a container's log from its files, in the engine's stream format. If that is not possible, it resolves to the
 * reason. The stream fails on any content that the engine would not have written, because engines handle that
 * differently.
 */
export async function openDirectly(
  engine: Engine,
  container: Container,
  query: LogQuery,
): Promise<AsyncIterable<Buffer> | string> {
  const { LogPath, HostConfig, Config, State } = container;
  if (engine.endpoint.address.kind !== 'socket') return `the engine at ${engine.endpoint.host} is remote`;
  if (HostConfig.LogConfig.Type !== 'json-file') return `the log driver is ${HostConfig.LogConfig.Type}, not json-file`;
  const { apiVersion = '0' } = await engine.ping();
  const maxFiles = Number(HostConfig.LogConfig.Config?.['max-file'] ?? 1);
  const files = LogPath ? await openFiles(LogPath, maxFiles, engine.signal) : [];
  if (typeof files === 'string') return files;
  const options: TranscodeOptions = {
    timestamps: query.timestamps ?? false,
    details: query.details ?? false,
    framed: !Config.Tty,
    since: query.since && stampOf(query.since),
    until: query.until && query.until !== '0' ? stampOf(query.until) : undefined,
    sinceOpensGate: isVersionAtLeast(apiVersion, '1.42'),
  };
  // The engine treats anything other than a count as "all".
  const tail = /^(\+?\d+|-0+)$/.test(query.tail ?? '') ? Math.abs(Number(query.tail)) : undefined;
  return readLog({ files, isGrowing: State.Running, tail, options });
}

async function openFiles(path: string, maxFiles: number, signal: AbortSignal): Promise<LogFile[] | string> {
  for (let tries = 0; tries < SNAPSHOT_TRIES; tries++) {
    try {
      const files = openSnapshot(path, maxFiles);
      if (files) return files;
    } catch (error) {
      return errorCode(error) === 'ENOENT'
        ? `${path} is not on this machine`
        : `${path} cannot be read: ${messageOf(error)}`;
    }
    await sleep(2, signal);
  }
  return `${path} is missing, or rotates faster than it can be opened`;
}
