import { BerthError } from '../../src/base/errors.ts';
import { BerthCommand, options, paths } from '../../src/cli/command.ts';
import { trustFlag } from '../../src/cli/trust.ts';
import { editFlags, readEdit } from '../../src/features/containers/request/edit-flags.ts';
import { containersOrSelection, selectContainers, selectionFlags } from '../../src/features/containers/selection.ts';
import { boundFirstContact, waitTimeoutFlag } from '../../src/features/containers/swap/readiness.ts';
import { Recreator, recreatable } from '../../src/features/containers/swap/recreate.ts';
import { flag } from '../../src/flags/flag.ts';
import { platformFlag } from '../../src/flags/platform-flag.ts';
import { forEachTarget } from '../../src/verbs/targets.ts';

export default class RecreateCommand extends BerthCommand {
  static paths = paths('container recreate', 'recreate');
  static usage = BerthCommand.Usage({
    description: "Change containers' settings or image, keeping their data, with a rollback on failure [berth only]",
    examples: [
      ['Publish another port and remove a variable', '$0 recreate web -p 8443:443 --unset env=DEBUG'],
      ['Move to another image', '$0 recreate web --image nginx:1.28'],
      ['Upgrade every container whose image has a newer version', '$0 recreate --pull always --all'],
    ],
  });
  static beforeFirstCall = boundFirstContact;

  names = containersOrSelection('containers');

  flags = options({
    ...editFlags,
    all: selectionFlags.all,
    filters: selectionFlags.filters,
    image: flag.string('--image', 'Image for the new container', {
      complete: 'images',
      defaultText: 'the name that the old one was created from',
    }),
    pull: flag.choice('--pull', 'When to pull the image: always, missing or never', ['always', 'missing', 'never'], {
      defaultText: '"missing"',
    }),
    platform: platformFlag('Platform of the image to use', '1.41'),
    disableContentTrust: trustFlag,
    quiet: flag.boolean('-q, --quiet', 'Hide the progress of a pull'),
    force: flag.boolean('-f, --force', 'Recreate a container even if neither its image nor its settings would change'),
    keepOld: flag.boolean('--keep-old', 'Keep the old container, stopped and with no restart policy'),
    dryRun: flag.boolean('--dry-run', 'Show the changes and the files that would not carry over, and change nothing'),
    waitTimeout: waitTimeoutFlag,
  });

  async execute(): Promise<void> {
    const { io, engine, flags } = this;
    if (flags.image === '') throw new BerthError('--image is empty; is a shell variable unset?');
    const edit = readEdit(flags, io.env);
    const isSelection = this.names.length === 0;
    const selected = await selectContainers(io, engine, this.names, { ...flags, dryRun: false });
    const names = isSelection ? await recreatable(engine, selected) : selected;
    const recreator = new Recreator(io, engine, { ...flags, edit, typedVariables: flags.env, isSelection });
    await forEachTarget(io, names, (name) => recreator.recreate(name), {
      summary: (failed) => `Error: failed to recreate containers: ${failed.join(', ')}`,
    });
  }
}
