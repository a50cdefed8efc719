import { existsSync, mkdirSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { writeAtomically } from '../../../base/atomic-file.ts';
import { attempt, BerthError, withPrefix } from '../../../base/errors.ts';
import { readSmallFile } from '../../../base/small-file.ts';
import type { Reference } from '../../../values/reference.ts';
import { decodeEntry, encodeEntry, type ManifestEntry, nameOf } from './entry.ts';

/** A manifest list on this machine, stored as docker stores it: a folder with one file per image. */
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

  /** Returns the entries sorted by file name, which is also their order in the list. */
  entries(): ManifestEntry[] {
    if (!this.exists) throw noSuchManifest(this.reference);
    const names = attempt('open', this.folder, () => readdirSync(this.folder));
    // An image's name never begins with a dot. Such a file was left by a crash or by a file manager.
    return names
      .filter((name) => !name.startsWith('.'))
      .sort()
      .map((name) => readEntry(join(this.folder, name)));
  }

  find(image: Reference): ManifestEntry | undefined {
    const path = join(this.folder, fileNameOf(image));
    return existsSync(path) ? readEntry(path) : undefined;
  }

  /** If a write fails, a newly created list is removed, so that it is not left incomplete. */
  async save(entries: readonly ManifestEntry[]): Promise<void> {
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

/** A parsed name has no backslash and never consists only of dots, so it cannot escape the folder. */
function fileNameOf(reference: Reference): string {
  return nameOf(reference).replaceAll(':', '-').replaceAll('/', '_');
}

function readEntry(path: string): ManifestEntry {
  const json = readSmallFile(path).toString();
  return withPrefix(`invalid manifest file ${path}`, () => decodeEntry(json));
}
