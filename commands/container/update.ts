import { BerthError } from '../../src/base/errors.ts';
import { argumentList } from '../../src/cli/arguments.ts';
import { BerthCommand, options, paths } from '../../src/cli/command.ts';
import * as containers from '../../src/engine/containers.ts';
import { updateRequest, updateSettings } from '../../src/features/containers/request/update.ts';
import { anyGiven } from '../../src/flags/flag.ts';
import { forEachTarget } from '../../src/verbs/targets.ts';

export default class UpdateCommand extends BerthCommand {
  static paths = paths('container update', 'update');
  static usage = BerthCommand.Usage({ description: 'Change the resource limits or restart policy of containers' });

  names = argumentList('CONTAINER', { complete: 'containers' });

  flags = options(updateSettings);

  async execute(): Promise<void> {
    const { io, engine, flags } = this;
    if (!anyGiven(updateSettings, flags))
      throw new BerthError('you must provide one or more flags when using this command');
    const request = updateRequest(flags);
    const warnings: string[] = [];
    try {
      await forEachTarget(io, this.names, async (name) => {
        warnings.push(...((await containers.update(engine, name, request)).Warnings ?? []));
      });
    } finally {
      for (const warning of warnings) io.stdout.line(warning);
    }
  }
}
