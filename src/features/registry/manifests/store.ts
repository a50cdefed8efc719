import { existsSync, mkdirSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { writeAtomically } from '../../../base/atomic-file.ts';
import { attempt, BerthError, withPrefix } from '../../../base/errors.ts';
import { readSmallFile } from '../../../base/small-file.ts';
import type { Reference } from '../../../values/reference.ts';
import { decodeEntry, type Entry, encodeEntry, nameOf } from './entry.ts';

/** A manifest list on this machine, as docker keeps it: a folder with a file for each image. */
export class LocalList {
  private readonly folder: string;

  constructor(
    configDirectory: string,
    readonly reference: Reference,
  ) {
    this.folder = join(configDirectory, 'manifests', fileNameOf(reference));
  }

  get exists(): boolean {
    return existsSync(this.folder);
  }

  /** In the order of their files' names, which is their order in the list. */
  entries(): Entry[] {
    if (!this.exists) throw noSuchManifest(this.reference);
    const names = attempt('open', this.folder, () => readdirSync(this.folder));
    // No image's name begins with a dot. Such a file is a draft that a crash left, or a file manager's.
    return names
      .filter((name) => !name.startsWith('.'))
      .sort()
      .map((name) => readEntry(join(this.folder, name)));
  }

  find(image: Reference): Entry | undefined {
    const path = join(this.folder, fileNameOf(image));
    return existsSync(path) ? readEntry(path) : undefined;
  }

  /** If a write fails, a list that is new is not left half made. */
  async save(entries: readonly Entry[]): Promise<void> {
    const created = attempt('mkdir', this.folder, () => mkdirSync(this.folder, { recursive: true, mode: 0o755 }));
    try {
      for (const entry of entries) {
        await writeAtomically(join(this.folder, fileNameOf(entry.reference)), encodeEntry(entry), 0o644);
      }
    } catch (error) {
      if (created) this.remove();
      throw error;
    }
  }

  remove(): void {
    if (!this.exists) throw noSuchManifest(this.reference);
    attempt('remove', this.folder, () => rmSync(this.folder, { recursive: true }));
  }
}

export function noSuchManifest(reference: Reference): BerthError {
  return new BerthError(`No such manifest: ${nameOf(reference)}`);
}

/** A parsed name has no backslash, and is never only dots, so it cannot lead out of the folder. */
function fileNameOf(reference: Reference): string {
  return nameOf(reference).replaceAll(':', '-').replaceAll('/', '_');
}

function readEntry(path: string): Entry {
  const json = readSmallFile(path).toString();
  return withPrefix(`invalid manifest file ${path}`, () => decodeEntry(json));
}
