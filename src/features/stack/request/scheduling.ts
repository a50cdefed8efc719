import { BerthError } from '../../../base/errors.ts';
import type { Int64 } from '../../../base/json.ts';
import { cut } from '../../../base/text.ts';
import type {
  Placement,
  ServiceMode,
  TaskRestartPolicy,
  TaskSpec,
  UpdateConfig,
} from '../../../engine/types/service-spec.ts';
import { parseIntegerField } from '../../../values/numbers.ts';
import { parseCpus } from '../../containers/request/parse/limits.ts';
import type { Deploy, Rollout } from '../format/deploy.ts';
import type { StackService } from '../format/service.ts';
import { checkWord } from './checks.ts';
import type { Within } from './stack.ts';

/** Converts a service's `deploy` key to the fields of its specification. */

export function modeOf({ mode, replicas }: Deploy): ServiceMode {
  if (!mode || mode === 'replicated') return { Replicated: { Replicas: replicas } };
  if (mode === 'replicated-job') return { ReplicatedJob: { MaxConcurrent: replicas, TotalCompletions: replicas } };
  if (mode !== 'global' && mode !== 'global-job') throw new BerthError(`Unknown mode: ${mode}`);
  if (replicas !== undefined) throw new BerthError('replicas can only be used with replicated or replicated-job mode');
  return mode === 'global' ? { Global: {} } : { GlobalJob: {} };
}

export function rolloutOf(rollout: Rollout | undefined): UpdateConfig | undefined {
  if (!rollout) return undefined;
  checkWord(rollout.failure_action, ['pause', 'continue', 'rollback']);
  return {
    Parallelism: rollout.parallelism ?? 1,
    Delay: rollout.delay,
    FailureAction: rollout.failure_action,
    Monitor: rollout.monitor,
    MaxFailureRatio: rollout.max_failure_ratio,
    Order: rollout.order,
  };
}

export function resourcesOf(
  { resources: { limits, reservations } = {} }: Deploy,
  within: Within,
): TaskSpec['Resources'] {
  const nanoCpus = (side: string, cpus: string | undefined): Int64 | undefined =>
    cpus ? within(['deploy', 'resources', side, 'cpus'], () => parseCpus(cpus)) : undefined;
  return {
    Limits: limits && { NanoCPUs: nanoCpus('limits', limits.cpus), MemoryBytes: limits.memory, Pids: limits.pids },
    Reservations: reservations && {
      NanoCPUs: nanoCpus('reservations', reservations.cpus),
      MemoryBytes: reservations.memory,
      GenericResources: reservations.generic_resources?.map(({ discrete_resource_spec: spec }) => ({
        DiscreteResourceSpec: spec && { Kind: spec.kind ?? '', Value: spec.value },
      })),
    },
  };
}

export function placementOf({ placement = {} }: Deploy): Placement {
  return {
    Constraints: placement.constraints,
    Preferences: placement.preferences?.map(({ spread = '' }) => ({ Spread: { SpreadDescriptor: spread } })),
    MaxReplicas: placement.max_replicas_per_node,
  };
}

/** docker says that it ignores `restart`, but uses it when there is no `restart_policy`. */
export function restartPolicyOf({ deploy, restart = '' }: StackService, within: Within): TaskRestartPolicy | undefined {
  const policy = deploy?.restart_policy;
  if (!policy) return within(['restart'], () => parseRestart(restart));
  return { Condition: policy.condition, Delay: policy.delay, MaxAttempts: policy.max_attempts, Window: policy.window };
}

function parseRestart(text: string): TaskRestartPolicy | undefined {
  const [name, count] = cut(text, ':');
  const explain = (): string => 'invalid restart policy format: maximum retry count must be an integer';
  if (text && !name) throw new BerthError('invalid restart policy format: no policy provided before colon');
  const attempts = count ? parseIntegerField(count, explain, { unsigned: true }) : 0;
  if (name === '' || name === 'no') return undefined;
  if (name === 'always' || name === 'unless-stopped') return { Condition: 'any' };
  if (name === 'on-failure') return { Condition: name, MaxAttempts: attempts };
  throw new BerthError(`unknown restart policy: ${text}`);
}
