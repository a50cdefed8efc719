import { BerthError, withPrefix } from '../../src/base/errors.ts';
import { argument } from '../../src/cli/arguments.ts';
import { BerthCommand, options, paths } from '../../src/cli/command.ts';
import { parseName } from '../../src/features/registry/manifests/entry.ts';
import { ARCHITECTURES, type OciPlatform } from '../../src/features/registry/manifests/platform.ts';
import { LocalList } from '../../src/features/registry/manifests/store.ts';
import { flag } from '../../src/flags/flag.ts';

export default class AnnotateCommand extends BerthCommand {
  static paths = paths('manifest annotate');
  static usage = BerthCommand.Usage({ description: 'Set the platform of an image in a local manifest list' });
  static offline = true;

  list = argument('MANIFEST_LIST');
  image = argument('MANIFEST');

  flags = options({
    arch: flag.string('--arch', 'Set the architecture', { complete: ARCHITECTURES.get('linux') }),
    os: flag.string('--os', 'Set the operating system', { complete: [...ARCHITECTURES.keys()] }),
    osFeatures: flag.commaList('--os-features', 'Add features that the operating system must have'),
    osVersion: flag.string('--os-version', 'Set the version of the operating system'),
    variant: flag.string('--variant', 'Set the variant of the architecture, such as v7'),
  });

  async execute(): Promise<void> {
    const name = withPrefix(`annotate: error parsing name for manifest list ${this.list}`, () => parseName(this.list));
    const image = withPrefix(`annotate: error parsing name for manifest ${this.image}`, () => parseName(this.image));
    const list = new LocalList(this.io.configDirectory, name);
    const entry = list.find(image);
    if (!entry) throw new BerthError(`manifest for image ${this.image} does not exist in ${this.list}`);
    const platform = this.annotated(entry.descriptor.platform);
    await list.save([{ ...entry, reference: image, descriptor: { ...entry.descriptor, platform } }]);
  }

  private annotated(old: OciPlatform = {}): OciPlatform {
    const { arch = '', os = '', osFeatures, osVersion, variant } = this.flags;
    const platform = {
      architecture: arch || old.architecture || '',
      os: os || old.os || '',
      'os.version': osVersion || old['os.version'],
      'os.features': [...new Set([...(old['os.features'] ?? []), ...osFeatures])],
      variant: variant || old.variant,
    };
    if (ARCHITECTURES.get(platform.os)?.includes(platform.architecture)) return platform;
    throw new BerthError(`manifest entry for image has unsupported os/arch combination: ${os}/${arch}`);
  }
}
