import { BerthError } from '../../src/base/errors.ts';
import { argumentList } from '../../src/cli/arguments.ts';
import { BerthCommand, options, paths } from '../../src/cli/command.ts';
import { trustFlag } from '../../src/cli/trust.ts';
import { boundFirstContact, minUptimeFlag, waitTimeoutFlag } from '../../src/features/containers/health/flags.ts';
import { listSelected, selectionFlags, selects } from '../../src/features/selection/selection.ts';
import { recoverContainers } from '../../src/features/upgrade/recreate/recover-all.ts';
import { recreateContainers } from '../../src/features/upgrade/recreate/recreate.ts';
import { editFlags, readEdit } from '../../src/features/upgrade/request/edit-flags.ts';
import { type FlagValues, flag } from '../../src/flags/flag.ts';
import { platformFlag } from '../../src/flags/platform-flag.ts';
import { pullFlag } from '../../src/flags/pull-flag.ts';

const recreateFlags = {
  ...editFlags,
  all: selectionFlags.all,
  filters: selectionFlags.filters,
  image: flag.string('--image', 'Image for the new container', {
    complete: 'images',
    defaultText: 'the name that the old one was created from',
  }),
  imageDefaults: flag.choice(
    '--image-defaults',
    'When the old image is gone: "new" lets the new image win wherever it defines a setting, and "keep" keeps all',
    ['new', 'keep'],
  ),
  pull: pullFlag,
  platform: platformFlag('Platform of the image to use', '1.41'),
  disableContentTrust: trustFlag,
  quiet: flag.boolean('-q, --quiet', 'Hide the progress of a pull, and the notes about containers that do not change'),
  format: flag.string(
    '--format',
    'Print each result as "json", or with a Go template of Name, Outcome, Reason, OldImage and NewImage',
    {
      complete: ['json'],
    },
  ),
  force: flag.boolean(
    '-f, --force',
    'Recreate a container even if nothing would change, or its new image was rolled back before',
  ),
  keepOld: flag.boolean('--keep-old', 'Keep the old container, stopped and with no restart policy, for --rollback'),
  rollback: flag.boolean('--rollback', 'Return to the container that --keep-old kept last'),
  recover: flag.boolean(
    '--recover',
    'Repair interrupted replacements, all of them when no name is given, and upgrade nothing',
  ),
  backup: flag.string('--backup', 'Export each writable volume into this directory while the container is stopped', {
    valueName: 'dir',
    complete: 'files',
  }),
  rmi: flag.boolean('--rmi', 'Remove the old image afterwards, unless a container uses it or it has another tag'),
  dryRun: flag.boolean(
    '--dry-run',
    'Show the changes, the dependents and the files that would not carry over, and change nothing',
  ),
  minUptime: minUptimeFlag,
  waitTimeout: waitTimeoutFlag,
};

type Values = FlagValues<typeof recreateFlags>;

/** These two create no container, so most flags would have no effect beside them. */
const COMPANIONS: Partial<Record<keyof Values, readonly (keyof Values)[]>> = {
  recover: ['quiet', 'dryRun', 'all'],
  rollback: ['quiet', 'dryRun', 'format', 'keepOld', 'backup', 'rmi', 'minUptime', 'waitTimeout'],
};

export default class RecreateCommand extends BerthCommand {
  static paths = paths('container recreate', 'recreate');
  static usage = BerthCommand.Usage({
    description: "Change containers' settings or image, keeping their data, with a rollback on failure [berth only]",
    examples: [
      ['Publish another port and remove a variable', '$0 recreate web -p 8443:443 --unset env=DEBUG'],
      [
        'Move to another image, and save the volumes first',
        '$0 recreate web --image nginx:1.28 --backup /var/backups/web',
      ],
      ['Upgrade every container whose image has a newer version', '$0 recreate --pull always --all'],
      ['Repair replacements that a crash or a reboot interrupted', '$0 recreate --recover'],
    ],
  });
  static groupsHelpByTopic = true;
  static beforeFirstCall = boundFirstContact;

  names = argumentList('CONTAINER', {
    complete: 'containers',
    unless: (flags) => selects(flags as Values) || flags.recover === true,
  });

  flags = options(recreateFlags);

  async execute(): Promise<void> {
    const { io, engine, flags, names } = this;
    this.checkFlags();
    const isSelection = selects(flags);
    if (flags.recover && !(isSelection && names.length > 0)) return recoverContainers(io, engine, names, flags);
    const edit = readEdit(flags, io.env);
    const targets = isSelection ? await listSelected(engine, names, flags) : names;
    await recreateContainers(io, engine, targets, { ...flags, edit, typedVariables: flags.env, isSelection });
  }

  private checkFlags(): void {
    const { flags } = this;
    for (const key of ['image', 'backup'] as const)
      if (flags[key] === '') throw new BerthError(`--${key} is empty; is a shell variable unset?`);
    const given = (Object.keys(recreateFlags) as (keyof Values)[]).filter(
      (key) => flags[key] !== recreateFlags[key].initial,
    );
    for (const mode of given) {
      const stranger = given.find((key) => key !== mode && COMPANIONS[mode]?.includes(key) === false);
      if (stranger)
        throw new BerthError(
          `conflicting options: cannot specify both --${recreateFlags[mode].long} and --${recreateFlags[stranger].long}`,
        );
    }
    if (flags.rmi && flags.keepOld)
      throw new BerthError('conflicting options: --rmi cannot remove the image of the container that --keep-old keeps');
  }
}
