import { messageOf } from '../../base/errors.ts';
import { thisProcess } from '../../base/holder.ts';
import type { Io } from '../../cli/io.ts';
import * as files from '../../engine/container-files.ts';
import * as containers from '../../engine/containers.ts';
import type { Engine } from '../../engine/engine.ts';
import { isNotFound, isRefusal, unlessRefused } from '../../engine/errors.ts';
import * as images from '../../engine/images.ts';
import type { Container } from '../../engine/types/container.ts';
import { encodeLabel, SNAPSHOT_LABEL } from '../helpers/label.ts';
import type { HelperHost } from '../helpers/namespaces.ts';

/** A temporary image with the files of a container that is not running. */
export class Snapshot {
  isRemoved = false;

  private constructor(
    private readonly io: Io,
    private readonly host: HelperHost,
    readonly id: string,
  ) {}

  /** Ctrl-C does not abandon the copy, because the engine would finish it anyway and we would not learn its ID. */
  static async take(io: Io, host: HelperHost, container: Container): Promise<Snapshot> {
    const engine = host.engine.forCleanup();
    const changes = [`LABEL ${SNAPSHOT_LABEL}=${encodeLabel(containers.nameInRecord(container), thisProcess())}`];
    const id = await containers.commit(engine, { container: container.Id, changes, pause: '0' }).then(
      ({ Id }) => Id,
      // The containerd store cannot commit a container whose image has been replaced or removed.
      (error: unknown) => (isRefusal(error) ? exportAndImport(engine, container, changes) : Promise.reject(error)),
    );
    return new Snapshot(io, host, id);
  }

  /**
   * Docker lets a container outlive its image. Removing the image as soon as the container exists means that a SIGKILL
   * leaves no copy of the target's files and variables. Podman would remove the container with it.
   */
  async removeEarly(): Promise<void> {
    if (!this.host.isPodman) await unlessRefused(this.removeImage(true));
  }

  async remove(): Promise<void> {
    if (this.isRemoved) return;
    await this.removeImage(false).catch((error: unknown) => {
      if (!isNotFound(error)) this.io.stderr.warn(`could not remove the snapshot ${this.id}: ${messageOf(error)}`);
    });
  }

  private async removeImage(force: boolean): Promise<void> {
    await images.remove(this.host.engine.forCleanup(), this.id, { force, noprune: true, platforms: [] });
    this.isRemoved = true;
  }
}

async function exportAndImport(engine: Engine, container: Container, changes: string[]): Promise<string> {
  const archive = await files.exportAll(engine, container.Id);
  return images.importedId(await images.importFiles(engine, { fromSrc: '-', changes }, archive));
}
