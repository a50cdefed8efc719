import { packEntries } from '../../archive/pack.ts';
import { BerthError, messageOf } from '../../base/errors.ts';
import type { Io } from '../../cli/io.ts';
import * as containers from '../../engine/containers.ts';
import type { Engine } from '../../engine/engine.ts';
import { DeadlineError } from '../../engine/errors.ts';
import * as images from '../../engine/images.ts';
import * as system from '../../engine/system.ts';
import { emptyRequest } from '../containers/request/request.ts';

export const MOUNT_POINT = '/volume';

const REMOVAL_WAIT_MS = 3000;

/** Marks what a killed command may leave behind, for `prune --filter label=…`. */
const LABEL = 'berth.volume-transfer';

/** Podman's archive calls treat owners and mounts differently from Docker's. */
export async function isPodman(engine: Engine): Promise<boolean> {
  return system.isPodman(await system.version(engine));
}

/**
 * Runs `work` with a container that has the volume at MOUNT_POINT. The engine's archive calls need no more than that,
 * so it is never started, and its image is empty: nothing is pulled. Both are removed again, after Ctrl-C too.
 */
export async function withVolumeMounted<T>(
  io: Io,
  engine: Engine,
  { name, readOnly }: { name: string; readOnly: boolean },
  work: (container: string) => Promise<T>,
): Promise<T> {
  const steady = engine.forCleanup();
  const warn = (error: unknown): void =>
    io.stderr.line(`WARNING: could not remove what has the label ${LABEL}: ${messageOf(error)}`);
  const request = emptyRequest();
  request.Config.Image = await importEmptyImage(steady);
  request.Config.Cmd = ['never-started'];
  request.HostConfig.NetworkMode = 'none';
  request.HostConfig.Mounts = [
    { Type: 'volume', Source: name, Target: MOUNT_POINT, ReadOnly: readOnly, VolumeOptions: { NoCopy: true } },
  ];
  try {
    const { Id } = await containers.create(steady, request);
    try {
      return await work(Id);
    } finally {
      await containers.remove(steady, Id).catch(warn);
    }
  } finally {
    await removeImage(steady, request.Config.Image).catch(warn);
  }
}

/**
 * The engine makes this wait for every container that is in an archive call. One of them may be that of an import which
 * reads our output, and waits for us to exit. So we leave early, and the engine finishes the removal when it can.
 */
async function removeImage(engine: Engine, id: string): Promise<void> {
  try {
    await images.remove(engine.with({ timeout: REMOVAL_WAIT_MS }), id, { force: false, noprune: false, platforms: [] });
  } catch (error) {
    if (!(error instanceof DeadlineError)) throw error;
  }
}

/** The label's value makes it an image of its own, which no other command is using. */
async function importEmptyImage(engine: Engine): Promise<string> {
  const query = { fromSrc: '-', changes: [`LABEL ${LABEL}=${Math.random().toString(36).slice(2)}`] };
  let id: string | undefined;
  for await (const { status, error } of await images.importFiles(engine, query, packEntries([]))) {
    if (error) throw new BerthError(error);
    id = /^(sha256:)?[\da-f]{64}/.exec(status ?? '')?.[0] ?? id;
  }
  if (!id) throw new BerthError('malformed reply: the engine did not name the image that it imported');
  return id;
}
