import type { HostConfig } from '../../../engine/types/container.ts';
import { type FlagValues, flag } from '../../../flags/flag.ts';
import { parseRestartPolicy } from './parse/limits.ts';
import { RESTART_POLICIES } from './process.ts';
import { emptyRequest } from './request.ts';
import { updatableResources } from './resources.ts';
import { applySettings, coveredElsewhere, setting } from './setting.ts';

export const updateSettings = {
  ...updatableResources,
  kernelMemory: { ...updatableResources.kernelMemory, hidden: true },
  cpus: { ...updatableResources.cpus, since: '1.29' },
  pidsLimit: { ...updatableResources.pidsLimit, since: '1.40' },
  restart: setting(
    flag.string('--restart', 'Restart policy: no, always, unless-stopped or on-failure[:TRIES]', {
      complete: RESTART_POLICIES,
    }),
    (policy, { HostConfig }) => {
      if (policy) HostConfig.RestartPolicy = parseRestartPolicy(policy);
    },
    coveredElsewhere,
  ),
};

/**
 * Returns the fields that the flags change in an empty request. The engine leaves all other fields unchanged. As a
 * result, `--pids-limit 0` is not sent. The engine would treat it as "no limit".
 */
export function updateRequest(values: FlagValues<typeof updateSettings>): Partial<HostConfig> {
  const request = emptyRequest();
  const before = new Map(Object.entries(request.HostConfig));
  applySettings(updateSettings, values, request, { env: {}, os: '', proxies: [] });
  return Object.fromEntries(Object.entries(request.HostConfig).filter(([key, value]) => value !== before.get(key)));
}
