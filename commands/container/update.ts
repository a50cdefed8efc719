import { BerthError } from '../../src/base/errors.ts';
import { BerthCommand, options, type Syntax } from '../../src/cli/command.ts';
import * as containers from '../../src/engine/containers.ts';
import type { CreateRequest } from '../../src/engine/types/container.ts';
import { flag } from '../../src/flags/flag.ts';
import { forEachTarget } from '../../src/lifecycle/targets.ts';
import { RESTART_POLICIES } from '../../src/spec/container/process.ts';
import { updatableResources } from '../../src/spec/container/resources.ts';
import { applySettings } from '../../src/spec/container/setting.ts';
import { parseRestartPolicy } from '../../src/spec/parse/limits.ts';

const settings = {
  ...updatableResources,
  kernelMemory: { ...updatableResources.kernelMemory, hidden: true },
  cpus: { ...updatableResources.cpus, since: '1.29' },
  pidsLimit: { ...updatableResources.pidsLimit, since: '1.40' },
};

export default class UpdateCommand extends BerthCommand {
  static syntax: Syntax = { args: 'CONTAINER [CONTAINER...]', complete: ['containers'] };

  flags = options({
    ...settings,
    restart: flag.string('--restart', 'When to restart it: no, always, unless-stopped, on-failure[:TRIES]', {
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
      await forEachTarget(io, this.args, async (name) => {
        warnings.push(...((await containers.update(engine, name, request.HostConfig)).Warnings ?? []));
      });
    } finally {
      for (const warning of warnings) io.stdout.line(warning);
    }
  }
}
