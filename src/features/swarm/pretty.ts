import type { Int64 } from '../../base/json.ts';
import { capitalize, compareText } from '../../base/text.ts';
import type { Healthcheck, Labels } from '../../engine/types/container.ts';
import type { ContainerSpec, FileTarget, Limits, UpdateConfig } from '../../engine/types/service-spec.ts';
import type { Service, StoredData, SwarmNode } from '../../engine/types/swarm.ts';
import { show } from '../../format/go/print.ts';
import { Time } from '../../format/go/time.ts';
import { ago, binarySize } from '../../format/human.ts';
import { ifSet, type Outline, renderOutline, section } from '../../listings/outline.ts';
import { formatDuration } from '../../values/duration.ts';

/** `inspect --pretty` for Swarm's objects. Scripts parse these lines, so the labels and spacing match docker's. */

function labelLines(labels: Labels | null | undefined, bullet: string, separator = '='): string[] {
  return Object.entries(labels ?? {})
    .sort(([a], [b]) => compareText(a, b))
    .map(([key, value]) => `${bullet}${key}${value && separator + value}`);
}

function when(time: string): string {
  return Time.parse(time).toString().toLowerCase();
}

export function describeSecret({ ID, Spec, CreatedAt, UpdatedAt }: StoredData): string {
  return renderOutline([
    `ID:              ${ID}`,
    `Name:              ${Spec.Name}`,
    section('Labels:', labelLines(Spec.Labels, ' - ')),
    `Driver:            ${Spec.Driver?.Name ?? ''}`,
    `Created at:        ${when(CreatedAt)}`,
    `Updated at:        ${when(UpdatedAt)}`,
  ]);
}

export function describeConfig({ ID, Spec, CreatedAt, UpdatedAt }: StoredData): string {
  return renderOutline([
    `ID:\t\t\t${ID}`,
    `Name:\t\t\t${Spec.Name}`,
    section('Labels:', labelLines(Spec.Labels, ' - ')),
    `Created at:            \t${when(CreatedAt)}`,
    `Updated at:            \t${when(UpdatedAt)}`,
    `Data:\n${Buffer.from(Spec.Data ?? '', 'base64')}`,
  ]);
}

export function describeNode({
  ID,
  Spec,
  CreatedAt,
  Status,
  ManagerStatus: manager,
  Description = {},
}: SwarmNode): string {
  const { Platform, Resources, Engine: engine, TLSInfo: tls } = Description;
  const plugins = engine?.Plugins ?? [];
  const pluginsOf = (type: string): string =>
    plugins
      .filter(({ Type }) => Type === type)
      .map(({ Name }) => Name)
      .join(', ');
  return renderOutline([
    `ID:\t\t\t${ID}`,
    ifSet('Name:\t\t\t', Spec.Name),
    section('Labels:', labelLines(Spec.Labels, ' - ')),
    `Hostname:              \t${Description.Hostname ?? ''}`,
    `Joined at:             \t${when(CreatedAt)}`,
    'Status:',
    ` State:\t\t\t${capitalize(Status.State)}`,
    ifSet(' Message:              \t', capitalize(Status.Message?.toLowerCase() ?? '')),
    ` Availability:         \t${capitalize(Spec.Availability)}`,
    ifSet(' Address:\t\t', Status.Addr),
    manager && [
      'Manager Status:',
      ` Address:\t\t${manager.Addr}`,
      ` Raft Status:\t\t${capitalize(manager.Reachability)}`,
      ` Leader:\t\t${manager.Leader ? 'Yes' : 'No'}`,
    ],
    ['Platform:', ` Operating System:\t${Platform?.OS ?? ''}`, ` Architecture:\t\t${Platform?.Architecture ?? ''}`],
    [
      'Resources:',
      ` CPUs:\t\t\t${Math.trunc((Resources?.NanoCPUs ?? 0) / 1e9)}`,
      ` Memory:\t\t${Resources?.MemoryBytes ? binarySize(Resources.MemoryBytes) : ''}`,
    ],
    section(
      'Plugins:',
      [...new Set(plugins.map(({ Type }) => Type))].sort().map((type) => ` ${type}:\t\t${pluginsOf(type)}`),
    ),
    `Engine Version:\t\t${engine?.EngineVersion ?? ''}`,
    section('Engine Labels:', labelLines(engine?.Labels, ' - ')),
    tls?.TrustRoot && [
      'TLS Info:',
      ` TrustRoot:\n${tls.TrustRoot}`,
      ` Issuer Subject:\t${tls.CertIssuerSubject}`,
      ` Issuer Public Key:\t${tls.CertIssuerPublicKey}`,
    ],
  ]);
}

export function describeService(
  { ID, Spec, UpdateStatus: update, Endpoint }: Service,
  networkNames: readonly string[],
): string {
  const { Mode, TaskTemplate: task } = Spec;
  const { Placement: placement, LogDriver: log, Resources: resources } = task;
  const since = (time: string | undefined): string | undefined => time && ago(time);
  const ports = (Endpoint?.Ports ?? []).map(
    (port) =>
      ` PublishedPort = ${port.PublishedPort ?? 0}\n  Protocol = ${port.Protocol ?? ''}\n  TargetPort = ${port.TargetPort}\n  PublishMode = ${port.PublishMode ?? ''}`,
  );
  return renderOutline([
    `\nID:\t\t${ID}`,
    `Name:\t\t${Spec.Name}`,
    section('Labels:', labelLines(Spec.Labels, ' ')),
    `Service Mode:${Mode.Global ? '\tGlobal' : Mode.Replicated ? '\tReplicated' : ''}`,
    Mode.Replicated?.Replicas !== undefined && ` Replicas:\t${Mode.Replicated.Replicas}`,
    update?.State && [
      `UpdateStatus:\n State:\t\t${update.State}`,
      ifSet(' Started:\t', since(update.StartedAt)),
      update.State === 'completed' && ifSet(' Completed:\t', since(update.CompletedAt)),
      ` Message:\t${update.Message ?? ''}`,
    ],
    'Placement:',
    placement?.Constraints && ` Constraints:\t[${placement.Constraints.join(' ')}]`,
    placement?.Preferences &&
      ` Preferences:   [${placement.Preferences.map(({ Spread }) => `spread=${Spread?.SpreadDescriptor}`).join(' ')}]`,
    ifSet(' Max Replicas Per Node:   ', placement?.MaxReplicas),
    describeRollout('UpdateConfig:', ' Update order:      ', Spec.UpdateConfig),
    describeRollout('RollbackConfig:', ' Rollback order:    ', Spec.RollbackConfig),
    describeContainer(task.ContainerSpec ?? { Image: '' }),
    log &&
      `${renderOutline(['Log Driver:', ifSet(' Name:\t\t', log.Name), section(' LogOpts:', labelLines(log.Options, '  ', ':       '))])}`,
    resources && [
      'Resources:',
      describeAmounts(' Reservations:', resources.Reservations),
      describeAmounts(' Limits:', resources.Limits),
    ],
    networkNames.length > 0 && `Networks: ${networkNames.join(' ')} `,
    `Endpoint Mode:\t${Spec.EndpointSpec?.Mode ?? ''}`,
    ports.length > 0 && `Ports:\n${ports.join('\n')} `,
    describeHealthcheck(task.ContainerSpec?.Healthcheck),
  ]).concat('\n');
}

function describeRollout(heading: string, orderLabel: string, config: UpdateConfig | undefined): Outline {
  const duration = (nanoseconds: Int64 | undefined): string => (nanoseconds ? formatDuration(nanoseconds) : '');
  return (
    config && [
      heading,
      ` Parallelism:\t${config.Parallelism}`,
      ifSet(' Delay:\t\t', duration(config.Delay)),
      ` On failure:\t${config.FailureAction ?? ''}`,
      ifSet(' Monitoring Period: ', duration(config.Monitor)),
      ` Max failure ratio: ${show(config.MaxFailureRatio ?? 0)}`,
      `${orderLabel}${config.Order ?? ''}`,
    ]
  );
}

function describeContainer(container: ContainerSpec): Outline {
  const spaced = (words: string[] | undefined): string | undefined => words?.map((word) => `${word} `).join('');
  const file = (target: FileTarget | undefined, source: string): string =>
    ` Target:\t${target?.Name ?? ''}\n  Source:\t${source}`;
  return [
    `ContainerSpec:\n Image:\t\t${container.Image}`,
    ifSet(' Args:\t\t', spaced(container.Args)),
    ifSet(' Env:\t\t', spaced(container.Env)),
    ifSet(' Dir:\t\t', container.Dir),
    container.Init !== undefined && ` Init:\t\t${container.Init}`,
    ifSet(' User: ', container.User),
    section('Capabilities:', [
      ifSet(' Add: ', container.CapabilityAdd?.join(', ')),
      ifSet(' Drop: ', container.CapabilityDrop?.join(', ')),
    ]),
    section('SysCtls:', labelLines(container.Sysctls, ' ', ': ')),
    section('Ulimits:', container.Ulimits?.map(({ Name, Soft, Hard }) => ` ${Name}: ${Soft}:${Hard}`).sort()),
    section(
      'Mounts:',
      container.Mounts?.map(
        ({ Target, Source = '', ReadOnly = false, Type }) =>
          ` Target:\t${Target}\n  Source:\t${Source}\n  ReadOnly:\t${ReadOnly}\n  Type:\t\t${Type}`,
      ),
    ),
    section(
      'Configs:',
      container.Configs?.map(({ File, ConfigName }) => file(File, ConfigName)),
    ),
    section(
      'Secrets:',
      container.Secrets?.map(({ File, SecretName }) => file(File, SecretName)),
    ),
  ];
}

function describeAmounts(heading: string, { NanoCPUs = 0, MemoryBytes, Pids }: Limits = {}): Outline {
  return section(heading, [
    ifSet('  CPU:\t\t', NanoCPUs && show(Number(NanoCPUs) / 1e9)),
    ifSet('  Memory:\t', MemoryBytes && binarySize(MemoryBytes)),
    ifSet('  PIDs:\t\t', Pids),
  ]);
}

function describeHealthcheck(check: Healthcheck | undefined): Outline {
  const { Interval = 0, Retries = 0, StartPeriod = 0, Timeout = 0, Test } = check ?? {};
  return (
    check && [
      ' Healthcheck:',
      `  Interval = ${formatDuration(Interval)}`,
      `  Retries = ${Retries}`,
      `  StartPeriod =\t${formatDuration(StartPeriod)}`,
      `  Timeout =\t${formatDuration(Timeout)}`,
      Test && `  Tests:\n${Test.map((word) => `\t Test = ${word}`).join('\n')} `,
    ]
  );
}
