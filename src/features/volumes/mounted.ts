import { packEntries } from '../../archive/pack.ts';
import { messageOf } from '../../base/errors.ts';
import type { Io } from '../../cli/io.ts';
import * as containers from '../../engine/containers.ts';
import type { Engine } from '../../engine/engine.ts';
import { DeadlineError } from '../../engine/errors.ts';
import * as images from '../../engine/images.ts';
import * as system from '../../engine/system.ts';
import { emptyRequest } from '../containers/request/request.ts';

export const MOUNT_POINT = '/volume';

const REMOVAL_WAIT_MS = 3000;

/** Labels the objects that a killed command may leave behind, so that `prune --filter label=…` can remove them. */
const LABEL = 'berth.volume-transfer';

/** Podman's archive calls treat owners and mounts differently from Docker's. */
export async function isPodman(engine: Engine): Promise<boolean> {
  return system.isPodman(await system.version(engine));
}

/**
 * Runs `work` with a container that has the volume mounted at MOUNT_POINT. The engine's archive calls do not need it to
 * run, so it is never started. Its image is empty, so nothing is pulled. Both are removed afterwards, even after
 * Ctrl-C.
 */
export async function withVolumeMounted<T>(
  io: Io,
  engine: Engine,
  { name, readOnly }: { name: string; readOnly: boolean },
  work: (container: string) => Promise<T>,
): Promise<T> {
  const cleanupEngine = engine.forCleanup();
  const warn = (error: unknown): void =>
    io.stderr.warn(`could not remove a temporary container or image with the label ${LABEL}: ${messageOf(error)}`);
  const request = emptyRequest();
  request.Config.Image = await importEmptyImage(cleanupEngine);
  request.Config.Cmd = ['never-started'];
  request.HostConfig.NetworkMode = 'none';
  request.HostConfig.Mounts = [
    { Type: 'volume', Source: name, Target: MOUNT_POINT, ReadOnly: readOnly, VolumeOptions: { NoCopy: true } },
  ];
  try {
    const { Id } = await containers.create(cleanupEngine, request);
    try {
      return await work(Id);
    } finally {
      await containers.remove(cleanupEngine, Id).catch(warn);
    }
  } finally {
    await removeImage(cleanupEngine, request.Config.Image).catch(warn);
  }
}

/**
 * The engine delays this removal while any container is in an archive call. That container may belong to an import that
 * reads our output and is waiting for us to exit. So we stop waiting early, and the engine finishes the removal later.
 */
async function removeImage(engine: Engine, id: string): Promise<void> {
  try {
    await images.remove(engine.with({ timeout: REMOVAL_WAIT_MS }), id, { force: false, noprune: false, platforms: [] });
  } catch (error) {
    if (!(error instanceof DeadlineError)) throw error;
  }
}

/** The label's random value makes the image unique, so that no other command is using it. */
async function importEmptyImage(engine: Engine): Promise<string> {
  const query = { fromSrc: '-', changes: [`LABEL ${LABEL}=${Math.random().toString(36).slice(2)}`] };
  return images.importedId(await images.importFiles(engine, query, packEntries([])));
}
