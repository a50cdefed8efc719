import { argument } from '../../src/cli/arguments.ts';
import { BerthCommand, options, paths } from '../../src/cli/command.ts';
import { parseName } from '../../src/features/registry/manifests/entry.ts';
import { pushList } from '../../src/features/registry/manifests/push.ts';
import { LocalList } from '../../src/features/registry/manifests/store.ts';
import { flag } from '../../src/flags/flag.ts';
import { insecureFlag } from './flags.ts';

export default class PushCommand extends BerthCommand {
  static paths = paths('manifest push');
  static usage = BerthCommand.Usage({ description: 'Push a local manifest list to its registry' });
  static offline = true;

  list = argument('MANIFEST_LIST');

  flags = options({
    insecure: insecureFlag,
    purge: flag.boolean('-p, --purge', 'Remove the local manifest list once it is pushed'),
  });

  async execute(): Promise<void> {
    const list = new LocalList(this.io.configDirectory, parseName(this.list));
    await pushList(this.io, list.reference, list.entries(), this.flags.insecure);
    if (this.flags.purge) list.remove();
  }
}
