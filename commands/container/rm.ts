import { BerthCommand, options } from '../../src/cli/command.ts';
import * as containers from '../../src/engine/containers.ts';
import { STOPPED_STATES } from '../../src/engine/types/container.ts';
import { flag } from '../../src/flags/flag.ts';
import { selectContainers, selectionFlags, selectionSyntax } from '../../src/lifecycle/selection.ts';
import { explainingRefusal } from '../../src/lifecycle/stuck.ts';
import { forEachTarget, SIDE_BY_SIDE } from '../../src/lifecycle/targets.ts';

export default class RemoveCommand extends BerthCommand {
  static syntax = selectionSyntax('removable-containers', [
    'rm -fv web',
    'rm --filter status=exited',
    'rm --all --dry-run',
  ]);

  flags = options({
    force: flag.boolean('-f, --force', 'Kill it first if it is running'),
    volumes: flag.boolean('-v, --volumes', 'Remove its anonymous volumes too'),
    link: flag.boolean('-l, --link', 'Remove the link of this name rather than a container'),
    ...selectionFlags,
  });

  async execute(): Promise<void> {
    const { io, engine, flags } = this;
    const names = await selectContainers(
      io,
      engine,
      this.args,
      flags,
      flags.force ? undefined : [...STOPPED_STATES, 'dead'],
    );
    const remove = (name: string): Promise<void> => {
      const removal = containers.remove(engine, name, flags);
      return flags.force ? explainingRefusal(engine, name, removal) : removal;
    };
    await forEachTarget(io, names, remove, { width: SIDE_BY_SIDE, forgivesMissing: flags.force });
  }
}
