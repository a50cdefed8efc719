import { BerthError } from '../../src/base/errors.ts';
import { argumentList } from '../../src/cli/arguments.ts';
import { BerthCommand, options, paths } from '../../src/cli/command.ts';
import * as containers from '../../src/engine/containers.ts';
import type { CreateRequest } from '../../src/engine/types/container.ts';
import { parseRestartPolicy } from '../../src/features/containers/request/parse/limits.ts';
import { RESTART_POLICIES } from '../../src/features/containers/request/process.ts';
import { updatableResources } from '../../src/features/containers/request/resources.ts';
import { applySettings } from '../../src/features/containers/request/setting.ts';
import { flag } from '../../src/flags/flag.ts';
import { forEachTarget } from '../../src/verbs/targets.ts';

const settings = {
  ...updatableResources,
  kernelMemory: { ...updatableResources.kernelMemory, hidden: true },
  cpus: { ...updatableResources.cpus, since: '1.29' },
  pidsLimit: { ...updatableResources.pidsLimit, since: '1.40' },
};

export default class UpdateCommand extends BerthCommand {
  static paths = paths('container update', 'update');
  static usage = BerthCommand.Usage({ description: 'Change the resource limits or restart policy of containers' });

  names = argumentList('CONTAINER', { complete: 'containers' });

  flags = options({
    ...settings,
    restart: flag.string('--restart', 'Restart policy: no, always, unless-stopped or on-failure[:TRIES]', {
      complete: RESTART_POLICIES,
    }),
  });

  async execute(): Promise<void> {
    const { io, engine, flags } = this;
    if (Object.values(flags).every((value) => value === undefined))
      throw new BerthError('you must provide one or more flags when using this command');
    // Only what was given is sent: the engine leaves the rest alone.
    const request = {
      HostConfig: flags.restart ? { RestartPolicy: parseRestartPolicy(flags.restart) } : {},
    } as CreateRequest;
    applySettings(settings, flags, request, { env: {}, os: '', proxies: [] });
    const warnings: string[] = [];
    try {
      await forEachTarget(io, this.names, async (name) => {
        warnings.push(...((await containers.update(engine, name, request.HostConfig)).Warnings ?? []));
      });
    } finally {
      for (const warning of warnings) io.stdout.line(warning);
    }
  }
}
