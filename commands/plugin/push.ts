import { argument } from '../../src/cli/arguments.ts';
import { BerthCommand, options, paths } from '../../src/cli/command.ts';
import { refuseContentTrust, trustFlag } from '../../src/cli/trust.ts';
import * as plugins from '../../src/engine/plugins.ts';
import { parseLocalName } from '../../src/features/plugins/names.ts';
import { authFor } from '../../src/features/registry/logins.ts';
import { showProgress } from '../../src/streams/progress.ts';
import { formatReference } from '../../src/values/reference.ts';

export default class PushCommand extends BerthCommand {
  static paths = paths('plugin push');
  static usage = BerthCommand.Usage({ description: 'Upload a plugin to its registry' });

  name = argument('PLUGIN[:TAG]', { complete: 'plugins' });

  flags = options({ disableContentTrust: trustFlag });

  async execute(): Promise<void> {
    const { io } = this;
    const reference = parseLocalName(this.name);
    refuseContentTrust(io, this.flags.disableContentTrust);
    const auth = await authFor(io, reference.domain);
    await showProgress(await plugins.push(this.engine, formatReference(reference), auth), io.stdout);
  }
}
