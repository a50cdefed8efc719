import { BerthError } from '../../base/errors.ts';
import type { Io } from '../../cli/io.ts';
import { nameInRecord } from '../../engine/containers.ts';
import type { Engine } from '../../engine/engine.ts';
import type { Container, Labels } from '../../engine/types/container.ts';
import type { ContainerOrigin } from '../containers/records.ts';
import { helperLabelOf } from '../helpers/label.ts';
import { carriesConnection } from './connection.ts';
import { tiesInRecord } from './dependents/ties.ts';
import { formerName } from './swap/names.ts';
import { isThisContainer } from './this-container.ts';

const OPT_OUT_LABEL = 'berth.recreate';
const DEFAULT_UMASK = '0022';

/** Why a container is not recreated unless it is named. */
export interface Obstacle {
  /** Completes "… because". */
  reason: string;
  /** A restart would lose nothing. */
  allowsRestart?: boolean;
  /** A new container would lack something, so naming it is not enough. */
  needsForce?: boolean;
}

export function isSwarmTask(labels: Labels | null): boolean {
  return labels?.['com.docker.swarm.task.id'] !== undefined;
}

export function isComposeService({ Config }: Container): boolean {
  return Config.Labels?.['com.docker.compose.config-hash'] !== undefined;
}

function isForegroundJob({ Config, HostConfig, State }: Container): boolean {
  return HostConfig.AutoRemove && State.Running && (Config.AttachStdin || Config.AttachStdout || Config.AttachStderr);
}

export async function findObstacle(engine: Engine, origin: ContainerOrigin): Promise<Obstacle | undefined> {
  const { container, podman } = origin;
  const { Config, HostConfig, State } = container;
  if (isSwarmTask(Config.Labels)) return { reason: 'it is a swarm task, which "service update --force" replaces' };
  if (await isThisContainer(engine, container)) return { reason: 'this command runs in it' };
  if (carriesConnection(engine.endpoint, container)) return { reason: 'this command reaches the engine through it' };
  const loss = lossOnPodman(origin);
  if (loss) return { reason: loss, allowsRestart: !HostConfig.AutoRemove, needsForce: true };
  if (isForegroundJob(container)) return { reason: 'it is a job: it runs in the foreground with --rm' };
  if (podman && HostConfig.AutoRemove && State.Running)
    return { reason: 'it has --rm and may be a job: Podman does not say whether it runs in the foreground' };
  if (/^(false|no|0)$/i.test(Config.Labels?.[OPT_OUT_LABEL] ?? ''))
    return { reason: `it has the label ${OPT_OUT_LABEL}=false`, allowsRestart: !HostConfig.AutoRemove };
  return undefined;
}

/** What Podman keeps about a container, and Docker's API cannot ask for. */
function lossOnPodman({ container: { Config }, podman }: ContainerOrigin): string | undefined {
  if (!podman) return undefined;
  const inVariables = (Config.Env ?? []).flatMap((pair) => /^(.*)=\*{7}$/.exec(pair)?.[1] ?? []);
  const secrets = [...(podman.Config.Secrets ?? []).map(({ Name }) => Name), ...inVariables];
  if (secrets.length > 0) return `a new container would not have its Podman secrets (${secrets.join(', ')})`;
  const { Timezone, Umask = DEFAULT_UMASK } = podman.Config;
  if (Timezone) return `a new container would not have its time zone (${Timezone})`;
  // Podman reports 0000 for a container that was created through Docker's API, although its umask is the default one.
  if (![DEFAULT_UMASK, '0000'].includes(Umask)) return `a new container would not have its umask (${Umask})`;
  if (podman.Pod) return 'a new container would not be in its pod';
  const unit = Config.Labels?.PODMAN_SYSTEMD_UNIT;
  return unit && !Config.Labels?.['io.podman.compose.version'] ? `the systemd unit ${unit} manages it` : undefined;
}

/** Throws for a container that is never replaced, even when it is named. */
export async function requireReplaceable(
  io: Io,
  engine: Engine,
  container: Container,
  dependents: readonly Container[],
): Promise<void> {
  const name = nameInRecord(container);
  if (isSwarmTask(container.Config.Labels))
    throw new BerthError(`${name} is a swarm task; change it with "${io.name} service update"`);
  if (helperLabelOf(name, container.Config.Labels))
    throw new BerthError(
      `${name} is a helper of "${io.name} debug" or "${io.name} port-forward", and ends with that command`,
    );
  if (formerName(name, container.Id) !== undefined)
    throw new BerthError(`${name} was kept by --keep-old, and stays as it is; rename it to use it for something else`);
  if (await isThisContainer(engine, container))
    throw new BerthError(`${name} is the container that this command runs in; replace it from outside`);
  if (carriesConnection(engine.endpoint, container))
    throw new BerthError(
      `${name} cannot be stopped, because this command reaches the engine through it (${engine.endpoint.host}); connect to the engine directly to replace it`,
    );
  for (const dependent of dependents) {
    if (!dependent.State.Running || !tiesInRecord(dependent).some(({ flag }) => flag === 'pid')) continue;
    const refusal = `${name} cannot be stopped, because ${nameInRecord(dependent)} would end with it (--pid)`;
    if (await isThisContainer(engine, dependent)) throw new BerthError(`${refusal}, and this command runs there`);
    if (dependent.HostConfig.AutoRemove && !isForegroundJob(dependent))
      throw new BerthError(`${refusal} and be removed (--rm); stop that container first`);
  }
}
