import type { Mount } from '../../engine/types/container.ts';
import type {
  ContainerSpec,
  NetworkAttachment,
  ServiceMode,
  ServicePort,
  ServiceSpec,
  UpdateConfig,
} from '../../engine/types/service-spec.ts';

/** The engine does not store a service as it was sent: it fills in defaults, corrects spellings, and drops some fields. */

export interface EngineTraits {
  /** Whether the API in use has at least this version. */
  supports(version: string): boolean;
  /** Network names by ID. The engine stores a network's ID, but a file has its name. */
  networkNames: ReadonlyMap<string, string>;
}

export const PROTOCOLS = ['tcp', 'udp', 'sctp'];
export const PUBLISH_MODES = ['ingress', 'host'];

/** The engine matches a word case-insensitively, and replaces an unknown word with the first one that it knows. */
function knownWord(word: string | undefined, words: readonly string[]): string | undefined {
  return words.find((known) => known === word?.toLowerCase()) ?? words[0];
}

export function storedPort(port: ServicePort): ServicePort {
  return {
    ...port,
    Protocol: knownWord(port.Protocol, PROTOCOLS),
    PublishMode: knownWord(port.PublishMode, PUBLISH_MODES),
  };
}

/** Returns what the engine would store for a specification. One that came from the engine keeps its meaning. */
export function storedSpec(spec: ServiceSpec, traits: EngineTraits): ServiceSpec {
  const { TaskTemplate: task, EndpointSpec: endpoint } = spec;
  const { ContainerSpec: container, Resources: resources, RestartPolicy: restart, Placement: placement } = task;
  const since = sinceOn(traits);
  const named = (link: NetworkAttachment): NetworkAttachment => ({
    ...link,
    Target: traits.networkNames.get(link.Target) ?? link.Target,
  });
  return {
    ...spec,
    TaskTemplate: {
      ...task,
      Runtime: task.Runtime || 'container',
      ContainerSpec: container && storedContainer(container, traits),
      Resources: resources && {
        ...resources,
        Limits: resources.Limits && { ...resources.Limits, Pids: since('1.41', resources.Limits.Pids) },
      },
      RestartPolicy: restart && { ...restart, Condition: restart.Condition || 'any' },
      Placement: placement && { ...placement, MaxReplicas: since('1.40', placement.MaxReplicas) },
      Networks: task.Networks?.map(named),
    },
    Networks: spec.Networks?.map(named),
    Mode: storedMode(spec.Mode),
    UpdateConfig: storedRollout(spec.UpdateConfig),
    RollbackConfig: storedRollout(spec.RollbackConfig),
    EndpointSpec: endpoint && { Mode: endpoint.Mode || 'vip', Ports: endpoint.Ports?.map(storedPort) },
  };
}

/** The engine drops a field that is newer than the API in use. */
function sinceOn({ supports }: EngineTraits): <T>(version: string, value: T) => T | undefined {
  return (version, value) => (supports(version) ? value : undefined);
}

function storedContainer(container: ContainerSpec, traits: EngineTraits): ContainerSpec {
  const { Healthcheck: health } = container;
  const since = sinceOn(traits);
  return {
    ...container,
    Isolation: knownWord(container.Isolation, ['default', 'process', 'hyperv']),
    Mounts: container.Mounts?.map(storedMount),
    Healthcheck: health && { ...health, StartInterval: since('1.44', health.StartInterval) },
    Sysctls: since('1.40', container.Sysctls),
    CapabilityAdd: since('1.41', container.CapabilityAdd),
    CapabilityDrop: since('1.41', container.CapabilityDrop),
    Ulimits: since('1.41', container.Ulimits),
  };
}

/** A swarm does not store a mount's consistency or cluster options, or bind options that have no propagation. */
function storedMount({ Type, Source, Target, ReadOnly, BindOptions: bind, VolumeOptions, TmpfsOptions }: Mount): Mount {
  const BindOptions = bind?.Propagation ? { ...bind, Propagation: bind.Propagation.toLowerCase() } : undefined;
  return { Type: Type || 'bind', Source, Target, ReadOnly, BindOptions, VolumeOptions, TmpfsOptions };
}

function storedMode(mode: ServiceMode): ServiceMode {
  if (mode.Replicated) return { Replicated: { Replicas: mode.Replicated.Replicas ?? 1 } };
  if (!mode.ReplicatedJob) return mode;
  const { MaxConcurrent = 1, TotalCompletions = MaxConcurrent } = mode.ReplicatedJob;
  return { ReplicatedJob: { MaxConcurrent, TotalCompletions } };
}

function storedRollout(rollout: UpdateConfig | undefined): UpdateConfig | undefined {
  return (
    rollout && { ...rollout, FailureAction: rollout.FailureAction || 'pause', Order: rollout.Order || 'stop-first' }
  );
}
