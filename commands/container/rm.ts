import { BerthError } from '../../src/base/errors.ts';
import { BerthCommand, options, paths } from '../../src/cli/command.ts';
import * as containers from '../../src/engine/containers.ts';
import { STOPPED_STATES } from '../../src/engine/types/container.ts';
import { withStuckReport } from '../../src/features/containers/stuck.ts';
import { containersOrSelection, selectContainers, selectionFlags } from '../../src/features/selection/selection.ts';
import { flag } from '../../src/flags/flag.ts';
import { forEachTarget, MAX_PARALLEL_CALLS } from '../../src/verbs/targets.ts';

export default class RemoveCommand extends BerthCommand {
  static paths = paths('container rm', 'container remove', 'rm');
  static usage = BerthCommand.Usage({
    description: 'Remove containers',
    examples: [
      ['Remove a running container and its anonymous volumes', '$0 rm -fv web'],
      ['Remove every exited container', '$0 rm --filter status=exited'],
      ['List what --all would remove', '$0 rm --all --dry-run'],
    ],
  });

  names = containersOrSelection('removable-containers');

  flags = options({
    force: flag.boolean('-f, --force', 'Kill a running container, then remove it'),
    volumes: flag.boolean('-v, --volumes', "Remove the container's anonymous volumes too"),
    link: flag.boolean('-l, --link', 'Remove the link with this name, not a container'),
    ...selectionFlags,
  });

  async execute(): Promise<void> {
    const { io, engine, flags } = this;
    const names = await selectContainers(
      io,
      engine,
      this.names,
      flags,
      flags.force ? undefined : [...STOPPED_STATES, 'dead'],
    );
    const remove = async (name: string): Promise<void> => {
      if (/^\/*$/.test(name)) throw new BerthError('container name cannot be empty');
      const removal = containers.remove(engine, name, flags);
      return flags.force ? withStuckReport(engine, name, removal) : removal;
    };
    await forEachTarget(io, names, remove, { width: MAX_PARALLEL_CALLS, forgivesMissing: flags.force });
  }
}
