import { accessSync, constants, existsSync, mkdirSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { schedule } from '../../../base/concurrency.ts';
import { attempt, prefixed } from '../../../base/errors.ts';
import { shellQuote } from '../../../base/shell.ts';
import type { Io } from '../../../cli/io.ts';
import { requestTimeout } from '../../../cli/open-engine.ts';
import { nameInRecord } from '../../../engine/containers.ts';
import { DEFAULT_DEADLINE_MS } from '../../../engine/deadline.ts';
import { DeadlineError } from '../../../engine/errors.ts';
import type { Container } from '../../../engine/types/container.ts';
import { shortId } from '../../../format/human.ts';
import { formatMilliseconds } from '../../../values/duration.ts';
import { type ArchiveDownload, exportVolume } from '../../volumes/export.ts';
import { isGeneratedName, volumeMounts } from '../request/keep-volumes.ts';
import type { SwapClient } from '../swap/client.ts';
import { randomToken } from '../swap/plan.ts';

export interface Backup {
  volume: string;
  path: string;
}

/** Runs before any container is stopped, so that a wrong path costs no downtime. */
export function prepareBackupDirectory(directory: string): void {
  attempt('mkdir', directory, () => mkdirSync(directory, { recursive: true, mode: 0o700 }));
  attempt('write', directory, () => accessSync(directory, constants.W_OK | constants.X_OK));
}

export function volumesToSave(container: Container): string[] {
  return [...new Set(volumeMounts(container).flatMap(({ Name, RW }) => (RW === false ? [] : Name)))];
}

export function warningOfBindMounts(container: Container): string[] {
  const binds = (container.Mounts ?? []).filter(({ Type }) => Type === 'bind');
  const paths = binds.map(({ Source, Destination }) => `${Source} (at ${Destination})`).join(', ');
  return paths ? [`WARNING: the bind mounts of ${nameInRecord(container)} are not saved: ${paths}`] : [];
}

/** The random part keeps two commands that run in the same second from choosing one name. */
function unusedPath(directory: string, container: string, volume: string): string {
  const time = new Date().toISOString().replace(/[-:]|\.\d+/g, '');
  const name = `${container}-${isGeneratedName(volume) ? shortId(volume) : volume}`.slice(0, 200);
  const path = join(resolve(directory), `${name}-${time}-${randomToken()}.tar`);
  return existsSync(path) ? unusedPath(directory, container, volume) : path;
}

/** The service is down while this runs, so an engine that goes silent must not hold it up for ever. */
async function* withSilenceLimit({ io, interruptible }: SwapClient, download: ArchiveDownload): AsyncGenerator<Buffer> {
  const silence = new AbortController();
  const limit = requestTimeout(io) ?? DEFAULT_DEADLINE_MS;
  const timedOut = (): void =>
    silence.abort(new DeadlineError(`the engine sent nothing for ${formatMilliseconds(limit)}`));
  const watch = (): (() => void) | undefined => (limit > 0 ? schedule(limit, timedOut) : undefined);
  let stopWatching = watch();
  try {
    const engine = interruptible.with({ signal: AbortSignal.any([io.signal, silence.signal]) });
    for await (const chunk of await download(engine)) {
      stopWatching?.();
      yield chunk;
      stopWatching = watch();
    }
  } finally {
    stopWatching?.();
  }
}

/** Exports the writable volumes of a stopped container. Ctrl-C ends that, and leaves no partial file. */
export async function backUp(client: SwapClient, container: Container, directory: string): Promise<Backup[]> {
  const { io } = client;
  const name = nameInRecord(container);
  const backups: Backup[] = [];
  for (const volume of volumesToSave(container)) {
    const path = unusedPath(directory, name, volume);
    const save = (): Promise<void> =>
      exportVolume(io, client.interruptible, volume, path, async (download) => withSilenceLimit(client, download));
    const stopWaiting = io.spinner.track(`the volume ${volume} to be saved`);
    await client
      .retry(save, io.signal)
      .catch((error: unknown) => Promise.reject(prefixed(`the volume ${volume} could not be saved`, error)))
      .finally(stopWaiting);
    io.stderr.line(`The volume ${volume} of ${name} is saved as ${path}.`);
    backups.push({ volume, path });
  }
  return backups;
}

export function describeRestoring(io: Io, name: string, backups: readonly Backup[]): string[] {
  if (backups.length === 0) return [];
  const command = (...words: string[]): string => `  ${[io.name, ...words].map(shellQuote).join(' ')}`;
  return [
    'Its volumes still hold what the new container wrote. To put the saved files back:',
    command('stop', name),
    ...backups.map(({ volume, path }) => command('volume', 'import', '--force', volume, path)),
    command('start', name),
    'That leaves in place the files that were created since. For an exact copy, import into a new volume and mount that.',
  ];
}
