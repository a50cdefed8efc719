import { BerthError } from '../../../base/errors.ts';
import type { Int64 } from '../../../base/json.ts';
import { quote } from '../../../base/text.ts';
import type { NetworkRequest } from '../../../engine/networks.ts';
import type { ContainerSpec, Limits, ServicePort, ServiceSpec } from '../../../engine/types/service-spec.ts';
import type { DataSpec } from '../../../engine/types/swarm.ts';
import { parseSubnet } from '../../../values/ip.ts';
import { storedPort } from '../stored-spec.ts';
import type { DataKind } from './data.ts';
import type { Within } from './stack.ts';
import { checkTemplates } from './templates.ts';

/**
 * The engine's validation rules. The engine would apply them only after part of the stack is deployed, so we apply them
 * first. Where the engine's error has a phrase that scripts may match, ours contains that phrase too.
 */

const DNS_NAME = /^[a-z\d]([\w-]*[a-z\d])?$/i;
const DATA_NAME = /^[a-z\d]([\w.-]{0,62}[a-z\d])?$/i;
const CONSTRAINT_KEY = /^[a-z_][\w.-]+$/i;
const CONSTRAINT_VALUE = /^[\w\s:.*()?+[\]\\^$|/-]+$/;
const PROPAGATIONS = ['private', 'rprivate', 'shared', 'rshared', 'slave', 'rslave'];
/** Networks with these drivers exist on only one node unless they are given a scope, which a stack file cannot do. */
const LOCAL_DRIVERS = ['bridge', 'host', 'ipvlan', 'macvlan', 'null'];
const DATA_LIMITS = { secret: 500 * 1024, config: 1000 * 1024 };
const LEAST_MEMORY = 4 * 1024 * 1024;
const LEAST_NANO_CPUS = 1e6;
const MILLISECOND = 1e6;

function refuseIf(isFaulty: unknown, message: string): void {
  if (isFaulty) throw new BerthError(message);
}

/** Zero means that the value is not set. */
const isBelow = (value: Int64 | undefined, least: number): boolean => Boolean(value && value < least);

export function checkWord(word: string | undefined, words: readonly string[]): void {
  if (word && !words.includes(word)) throw new BerthError(`${quote(word)} is not one of ${words.join(', ')}`);
}

/** For the name of a service or a network. */
export function checkDnsName(name: string): void {
  refuseIf(name.length > 63, 'name must be 63 characters or fewer');
  refuseIf(!DNS_NAME.test(name), 'name must be valid as a DNS name component');
}

export function checkNetwork({ Name, Driver = '', IPAM }: NetworkRequest): void {
  checkDnsName(Name);
  refuseIf(
    LOCAL_DRIVERS.includes(Driver),
    `a network with the ${Driver} driver cannot be used with services; use the overlay driver, or create the network with --scope swarm and declare it as external`,
  );
  for (const { Subnet } of IPAM?.Config ?? []) parseSubnet(Subnet);
}

export function checkData(kind: DataKind, { Name, Data }: DataSpec): void {
  refuseIf(
    !DATA_NAME.test(Name),
    'invalid name: it may have up to 64 letters, digits and the characters -_. and must begin and end with a letter or digit',
  );
  refuseIf(Data === '', 'the file is empty');
  const limit = DATA_LIMITS[kind];
  refuseIf(Buffer.byteLength(Data ?? '', 'base64') >= limit, `${kind} data must be less than ${limit} bytes`);
}

export function checkService(spec: ServiceSpec, within: Within): void {
  const { ContainerSpec: container, Resources, RestartPolicy, Placement } = spec.TaskTemplate;
  const inDeploy: Within = (path, step) => within(['deploy', ...path], step);
  const checkSign = (path: string[], value: Int64 | undefined): void =>
    inDeploy(path, () => refuseIf(isBelow(value, 0), 'the duration cannot be negative'));

  checkResources(Resources?.Limits, (path, step) => inDeploy(['resources', 'limits', ...path], step));
  checkResources(Resources?.Reservations, (path, step) => inDeploy(['resources', 'reservations', ...path], step));
  inDeploy(['restart_policy', 'condition'], () => checkWord(RestartPolicy?.Condition, ['none', 'on-failure', 'any']));
  checkSign(['restart_policy', 'delay'], RestartPolicy?.Delay);
  checkSign(['restart_policy', 'window'], RestartPolicy?.Window);
  for (const [at, constraint] of (Placement?.Constraints ?? []).entries())
    inDeploy(['placement', 'constraints', at], () => checkConstraint(constraint));

  const { UpdateConfig: update, Mode } = spec;
  const isJob = Mode.ReplicatedJob || Mode.GlobalJob;
  inDeploy(['update_config'], () => refuseIf(isJob && update, 'Jobs may not have an update config'));
  checkSign(['update_config', 'delay'], update?.Delay);
  checkSign(['update_config', 'monitor'], update?.Monitor);
  const ratio = update?.MaxFailureRatio ?? 0;
  inDeploy(['update_config', 'max_failure_ratio'], () =>
    refuseIf(ratio < 0 || ratio > 1, 'the ratio must be between 0 and 1'),
  );

  within(['ports'], () => checkPorts(spec.EndpointSpec?.Ports?.map(storedPort) ?? [], spec.EndpointSpec?.Mode));
  if (container) checkContainer(container, within);
}

function checkResources({ NanoCPUs, MemoryBytes }: Limits = {}, within: Within): void {
  const cpus = Number(NanoCPUs) / 1e9;
  within(['cpus'], () =>
    refuseIf(isBelow(NanoCPUs, LEAST_NANO_CPUS), `invalid cpu value ${cpus}: Must be at least 0.001`),
  );
  within(['memory'], () =>
    refuseIf(isBelow(MemoryBytes, LEAST_MEMORY), `invalid memory value ${MemoryBytes}: Must be at least 4MiB`),
  );
}

function checkConstraint(constraint: string): void {
  const match = /^(.*?)==(.*)$/s.exec(constraint) ?? /^(.*?)!=(.*)$/s.exec(constraint);
  refuseIf(!match, `constraint expected one operator from ==, != in ${quote(constraint)}`);
  const [, key = '', value = ''] = match?.map((part) => part.trim()) ?? [];
  refuseIf(!CONSTRAINT_KEY.test(key), `key '${key}' is invalid in the constraint ${quote(constraint)}`);
  refuseIf(!CONSTRAINT_VALUE.test(value), `value '${value}' is invalid in the constraint ${quote(constraint)}`);
}

function checkPorts(ports: readonly ServicePort[], endpointMode: string | undefined): void {
  const published = new Set<string>();
  for (const { PublishedPort, TargetPort, Protocol, PublishMode } of ports) {
    refuseIf(
      endpointMode === 'dnsrr' && PublishMode === 'ingress',
      `port published with ingress mode can't be used with dnsrr mode; give the port with target ${TargetPort} "mode: host"`,
    );
    const name = `${PublishedPort}/${Protocol}`;
    refuseIf(PublishedPort && published.has(name), `duplicate published ports provided: ${name}`);
    published.add(name);
  }
}

function checkContainer(container: ContainerSpec, within: Within): void {
  const { Image, Mounts = [], Healthcheck: health } = container;
  within(['image'], () =>
    refuseIf(/^[a-f\d]{64}$/.test(Image), `${quote(Image)} is not a valid repository/tag; put sha256: before an ID`),
  );
  const targets = new Set<string>();
  for (const [at, { Type, Target = '', BindOptions }] of Mounts.entries()) {
    within(['volumes', at], () => {
      refuseIf(Type === 'image', 'invalid MountType: "image"; a swarm cannot mount an image');
      refuseIf(targets.has(Target), `duplicate mount point: ${Target}`);
      checkWord(BindOptions?.Propagation?.toLowerCase(), PROPAGATIONS);
    });
    targets.add(Target);
  }
  const durations = {
    interval: health?.Interval,
    timeout: health?.Timeout,
    start_period: health?.StartPeriod,
    start_interval: health?.StartInterval,
  };
  for (const [key, duration] of Object.entries(durations))
    within(['healthcheck', key], () =>
      refuseIf(isBelow(duration, MILLISECOND), 'the duration cannot be less than 1ms'),
    );
  within(['healthcheck', 'retries'], () => refuseIf((health?.Retries ?? 0) >= 2 ** 31, 'the number is too large'));
  checkTemplates(container, within);
}
