import { withPrefix } from '../../src/base/errors.ts';
import { argument, optionalArgument } from '../../src/cli/arguments.ts';
import { BerthCommand, options, paths } from '../../src/cli/command.ts';
import {
  assembleList,
  encodeEntry,
  type ManifestEntry,
  parseName,
} from '../../src/features/registry/manifests/entry.ts';
import { RemoteManifests } from '../../src/features/registry/manifests/remote.ts';
import { LocalList, noSuchManifest } from '../../src/features/registry/manifests/store.ts';
import { flag } from '../../src/flags/flag.ts';
import { layOutJson } from '../../src/format/json-text.ts';
import type { Reference } from '../../src/values/reference.ts';
import { insecureFlag } from './flags.ts';

export default class InspectCommand extends BerthCommand {
  static paths = paths('manifest inspect');
  static usage = BerthCommand.Usage({
    description: 'Show an image manifest or a manifest list, local or in a registry',
  });
  static offline = true;

  list = optionalArgument('MANIFEST_LIST');
  name = argument('MANIFEST');

  flags = options({
    insecure: insecureFlag,
    verbose: flag.boolean('-v, --verbose', 'Also show the name, digest, platform and layers of each image'),
  });

  async execute(): Promise<void> {
    const name = parseName(this.name);
    const found = await this.find(name);
    this.io.stdout.line(this.flags.verbose ? inDetail(found) : asManifest(name, found));
  }

  private async find(name: Reference): Promise<ManifestEntry | ManifestEntry[]> {
    const { io } = this;
    if (this.list) {
      const entry = new LocalList(io.configDirectory, parseName(this.list)).find(name);
      if (!entry) throw noSuchManifest(name);
      return entry;
    }
    const local = new LocalList(io.configDirectory, name);
    return local.exists ? local.entries() : new RemoteManifests(io, this.flags.insecure).imageOrList(name);
  }
}

function inDetail(found: ManifestEntry | ManifestEntry[]): string {
  return layOutJson(Array.isArray(found) ? `[${found.map(encodeEntry).join(',')}]` : encodeEntry(found), '\t');
}

function asManifest(name: Reference, found: ManifestEntry | ManifestEntry[]): string {
  if (Array.isArray(found)) {
    return withPrefix('failed to assemble ManifestDescriptor', () => assembleList(name, found)).bytes.toString();
  }
  const json = found.manifest.bytes.toString();
  // docker preserves the white space at the end of a manifest.
  return layOutJson(json, '\t') + json.slice(json.trimEnd().length);
}
