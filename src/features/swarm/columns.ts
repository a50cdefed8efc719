import { capitalize, compareText } from '../../base/text.ts';
import type { ServicePort, TaskSpec } from '../../engine/types/service-spec.ts';
import type { Service, StoredData, SwarmNode, Task, TlsInfo } from '../../engine/types/swarm.ts';
import type { SwarmInfo } from '../../engine/types/system.ts';
import { ago, joinLabels, shortId } from '../../format/human.ts';
import { type Run, runsOf } from '../../format/runs.ts';
import { ellipsis } from '../../format/width.ts';
import type { Listing } from '../../listings/listing.ts';
import { tryParseReference } from '../../values/reference.ts';
import { withoutDigest } from '../containers/columns.ts';

export function nodeListing({ NodeID, Cluster }: SwarmInfo): Listing<SwarmNode> {
  const tlsStatus = ({ Description }: SwarmNode): string => {
    if (!Cluster?.TLSInfo.TrustRoot || !Description?.TLSInfo?.TrustRoot) return 'Unknown';
    return isCurrentTls(Description.TLSInfo, Cluster.TLSInfo) ? 'Ready' : 'Needs Rotation';
  };
  return {
    type: '*node.nodeContext',
    columns: {
      ID: ['ID', (row) => row.ID],
      Self: ['', (row) => row.ID === NodeID],
      Hostname: ['HOSTNAME', (row) => row.Description?.Hostname ?? ''],
      Status: ['STATUS', (row) => capitalize(row.Status.State)],
      Availability: ['AVAILABILITY', (row) => capitalize(row.Spec.Availability)],
      ManagerStatus: [
        'MANAGER STATUS',
        ({ ManagerStatus }) => (ManagerStatus?.Leader ? 'Leader' : capitalize(ManagerStatus?.Reachability ?? '')),
      ],
      EngineVersion: ['ENGINE VERSION', (row) => row.Description?.Engine?.EngineVersion ?? ''],
      TLSStatus: ['TLS STATUS', tlsStatus],
    },
    table: [
      '{{.ID}} {{if .Self}}*{{else}} {{end}}',
      'Hostname',
      'Status',
      'Availability',
      'ManagerStatus',
      'EngineVersion',
    ],
    key: 'ID',
    raw: {
      node_id: 'ID',
      hostname: 'Hostname',
      status: 'Status',
      availability: 'Availability',
      manager_status: 'ManagerStatus',
    },
  };
}

export function isCurrentTls(node: TlsInfo | undefined, cluster: TlsInfo): boolean {
  return node?.TrustRoot === cluster.TrustRoot && node?.CertIssuerPublicKey === cluster.CertIssuerPublicKey;
}

export const serviceListing: Listing<Service> = {
  type: '*service.serviceContext',
  columns: {
    ID: ['ID', (row) => shortId(row.ID)],
    Name: ['NAME', (row) => row.Spec.Name ?? ''],
    Mode: ['MODE', ({ Spec }) => (Object.keys(Spec.Mode)[0] ?? '').replace('Job', ' job').toLowerCase()],
    Replicas: ['REPLICAS', describeReplicas],
    Image: ['IMAGE', ({ Spec }) => taggedImage(Spec.TaskTemplate)],
    Ports: ['PORTS', ({ Endpoint }) => describeIngress(Endpoint?.Ports ?? [])],
  },
  table: ['ID', 'Name', 'Mode', 'Replicas', 'Image', 'Ports'],
  key: 'ID',
  raw: { id: 'ID', name: 'Name', mode: 'Mode', replicas: 'Replicas', image: 'Image', ports: 'Ports' },
};

function describeReplicas({ Spec, ServiceStatus }: Service): string {
  const { RunningTasks: running = 0, DesiredTasks: desired = 0, CompletedTasks: completed = 0 } = ServiceStatus ?? {};
  const { ReplicatedJob, GlobalJob } = Spec.Mode;
  if (ReplicatedJob || GlobalJob)
    return `${running}/${desired} (${completed}/${ReplicatedJob?.TotalCompletions ?? desired + completed} completed)`;
  const perNode = Spec.Mode.Replicated && Spec.TaskTemplate.Placement?.MaxReplicas;
  return `${running}/${desired}${perNode ? ` (max ${perNode} per node)` : ''}`;
}

/** The digest that pins a tag is left out. */
function taggedImage({ ContainerSpec }: TaskSpec): string {
  const image = ContainerSpec?.Image ?? '';
  return tryParseReference(image)?.tag ? withoutDigest(image) : image;
}

const published = (port: ServicePort | undefined): number => port?.PublishedPort ?? 0;

/**
 * A range continues with the next published port and the next target. A target may repeat only at the start of a range.
 */
function continuesRange({ first, last }: Run<ServicePort>, port: ServicePort): boolean {
  if (last.Protocol !== port.Protocol || published(port) - published(last) > 1) return false;
  const step = port.TargetPort - last.TargetPort;
  return step === 1 || (step === 0 && first.TargetPort === last.TargetPort);
}

function describeIngress(ports: readonly ServicePort[]): string {
  const sorted = ports
    .filter(({ PublishMode, PublishedPort }) => PublishMode === 'ingress' && PublishedPort)
    .sort((a, b) => compareText(a.Protocol ?? '', b.Protocol ?? '') || published(a) - published(b));
  const span = (first: number, last: number): string => (first === last ? `${first}` : `${first}-${last}`);
  return runsOf(sorted, continuesRange)
    .map(
      ({ first, last }) =>
        `*:${span(published(first), published(last))}->${span(first.TargetPort, last.TargetPort)}/${first.Protocol}`,
    )
    .join(', ');
}

export interface TaskRow {
  task: Task;
  name: string;
  node: string;
}

export function taskListing(noTrunc: boolean): Listing<TaskRow> {
  return {
    type: '*task.taskContext',
    columns: {
      ID: ['ID', ({ task }) => (noTrunc ? task.ID : shortId(task.ID))],
      Name: ['NAME', (row) => row.name],
      Image: ['IMAGE', ({ task }) => (noTrunc ? (task.Spec.ContainerSpec?.Image ?? '') : taggedImage(task.Spec))],
      Node: ['NODE', (row) => row.node],
      DesiredState: ['DESIRED STATE', ({ task }) => capitalize(task.DesiredState)],
      CurrentState: [
        'CURRENT STATE',
        ({ task: { Status } }) => `${capitalize(Status.State)} ${ago(Status.Timestamp).toLowerCase()}`,
      ],
      Error: [
        'ERROR',
        ({ task: { Status } }) => (Status.Err ? `"${ellipsis(Status.Err, noTrunc ? Infinity : 30)}"` : ''),
      ],
      Ports: [
        'PORTS',
        ({ task }) =>
          (task.Status.PortStatus?.Ports ?? [])
            .map((port) => `*:${published(port)}->${port.TargetPort}/${port.Protocol}`)
            .join(','),
      ],
    },
    table: ['ID', 'Name', 'Image', 'Node', 'DesiredState', 'CurrentState', 'Error', 'Ports'],
    key: 'ID',
    raw: {
      id: 'ID',
      name: 'Name',
      image: 'Image',
      node: 'Node',
      desired_state: 'DesiredState',
      current_state: 'CurrentState',
      error: 'Error',
      ports: 'Ports',
    },
  };
}

export function dataListing(kind: 'secret' | 'config'): Listing<StoredData> {
  const driver: Listing<StoredData>['columns'] =
    kind === 'secret' ? { Driver: ['DRIVER', (row) => row.Spec.Driver?.Name ?? ''] } : {};
  return {
    type: `*${kind}.${kind}Context`,
    columns: {
      ID: ['ID', (row) => row.ID],
      Name: ['NAME', (row) => row.Spec.Name],
      ...driver,
      CreatedAt: ['CREATED', (row) => ago(row.CreatedAt)],
      UpdatedAt: ['UPDATED', (row) => ago(row.UpdatedAt)],
      Labels: ['LABELS', (row) => joinLabels(row.Spec.Labels)],
    },
    table: ['ID', 'Name', ...Object.keys(driver), 'CreatedAt', 'UpdatedAt'],
    key: 'ID',
    labels: (row) => row.Spec.Labels,
  };
}
