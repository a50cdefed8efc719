import { BerthError, withPrefix } from '../../src/base/errors.ts';
import { argument, argumentList } from '../../src/cli/arguments.ts';
import { BerthCommand, options, paths } from '../../src/cli/command.ts';
import { type ManifestEntry, nameOf, parseName } from '../../src/features/registry/manifests/entry.ts';
import { RemoteManifests } from '../../src/features/registry/manifests/remote.ts';
import { LocalList } from '../../src/features/registry/manifests/store.ts';
import { flag } from '../../src/flags/flag.ts';
import { insecureFlag } from './flags.ts';

export default class CreateCommand extends BerthCommand {
  static paths = paths('manifest create');
  static usage = BerthCommand.Usage({ description: 'Create a local manifest list from images in a registry' });
  static offline = true;

  list = argument('MANIFEST_LIST');
  images = argumentList('MANIFEST');

  flags = options({
    amend: flag.boolean('-a, --amend', 'Add to the local manifest list if it exists'),
    insecure: insecureFlag,
  });

  async execute(): Promise<void> {
    const { io, flags } = this;
    const name = withPrefix(`error parsing name for manifest list ${this.list}`, () => parseName(this.list));
    const list = new LocalList(io.configDirectory, name);
    if (list.exists && !flags.amend) {
      throw new BerthError('refusing to amend an existing manifest list with no --amend flag');
    }
    const remote = new RemoteManifests(io, flags.insecure);
    const added: ManifestEntry[] = [];
    // An image that is already in the list keeps its entry and annotations. Nothing is stored until all have been
    // fetched.
    for (const image of this.images.map(parseName)) if (!list.find(image)?.raw) added.push(await remote.image(image));
    await list.save(added);
    io.stdout.line(`Created manifest list ${nameOf(name)}`);
  }
}
