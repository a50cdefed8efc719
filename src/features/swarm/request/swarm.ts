import { BerthError, withPrefix } from '../../../base/errors.ts';
import { cut, quote } from '../../../base/text.ts';
import { readTextFile } from '../../../base/text-file.ts';
import type { ExternalCa, InitRequest, Membership, SwarmSpec } from '../../../engine/types/swarm.ts';
import { type FlagValues, flag } from '../../../flags/flag.ts';
import { parseCsv, parseRecord } from '../../../values/csv.ts';
import { formatIp, joinHostPort, parseIp, parseSubnet } from '../../../values/ip.ts';
import { parseInteger } from '../../../values/numbers.ts';

export const AVAILABILITIES: readonly string[] = ['active', 'drain', 'pause'];
const SWARM_PORT = '2377';

function checkPem(text: string, subject: string): string {
  if (!/^-----BEGIN (.*)-----\s[\s\S]*^-----END \1-----/m.test(text))
    throw new BerthError(`${subject} must be in PEM format`);
  return text;
}

export function readPem(path: string): string {
  return checkPem(readTextFile(path), 'file contents');
}

/** Parses "protocol=cfssl,url=…[,cacert=FILE]". Other keys are options of the authority. */
function parseExternalCa(text: string): ExternalCa {
  const ca: Partial<ExternalCa> = {};
  for (const field of parseRecord(text)) {
    const [written, value] = cut(field, '=');
    if (value === undefined) throw new BerthError(`invalid field '${field}' must be a key=value pair`);
    const key = written.toLowerCase();
    if (key === 'protocol') ca.Protocol = checkCaProtocol(value);
    else if (key === 'url') ca.URL = value;
    else if (key === 'cacert') ca.CACert = readCaCertificate(value);
    else ca.Options = { ...ca.Options, [written]: value };
  }
  const { Protocol, URL, Options = {}, CACert } = ca;
  if (Protocol === undefined || URL === undefined)
    throw new BerthError(`the external-ca option needs a ${Protocol ? 'url' : 'protocol'}= parameter`);
  return { Protocol, URL, Options, CACert };
}

function checkCaProtocol(text: string): string {
  if (text.toLowerCase() !== 'cfssl') throw new BerthError(`unrecognized external CA protocol ${text}`);
  return 'cfssl';
}

function readCaCertificate(path: string): string {
  const text = withPrefix('unable to read CA cert for external CA', () => readTextFile(path));
  return checkPem(text, 'CA cert for external CA');
}

/** Expands "address", "interface" or ":port" to a full address with a port. */
function parseNodeAddress(text: string): string {
  const address = text.replace(/^tcp:\/\//, '');
  if (address.includes('://')) throw new BerthError(`invalid proto, expected tcp: ${text}`);
  if (parseIp(address)) return joinHostPort(address, SWARM_PORT);
  const [, host, port = ''] = /^(\[[^\]]*\]|[^:\s]*)(?::([^:]*))?$/.exec(address) ?? [];
  if (host === undefined) throw new BerthError(`invalid bind address format: ${text}`);
  if (/\D/.test(port))
    throw new BerthError(`parse ${quote(`tcp://${address}`)}: invalid port ${quote(`:${port}`)} after host`);
  return `${host || '0.0.0.0'}:${port || SWARM_PORT}`;
}

function parseAddressPools(text: string): string[] {
  return parseCsv(text.replace(/["'`]/g, '')).map((written) => {
    try {
      const subnet = parseSubnet(written.trim());
      return `${formatIp(subnet)}/${subnet.prefix}`;
    } catch (cause) {
      throw new BerthError(`invalid string being converted to CIDR: ${written}`, { cause });
    }
  });
}

/** The flags of `init` and `join`. */
export const membershipFlags = {
  listen: flag.of('node-addr', parseNodeAddress)(
    '--listen-addr',
    'Address on which this node listens for swarm traffic: IP or INTERFACE, and optionally :PORT',
    { default: `0.0.0.0:${SWARM_PORT}` },
  ),
  advertise: flag.string(
    '--advertise-addr',
    'Address at which other nodes reach this node: IP or INTERFACE, and optionally :PORT',
    { defaultText: 'chosen by the engine' },
  ),
  dataPath: flag.string('--data-path-addr', 'Address for traffic between containers: IP or INTERFACE', {
    since: '1.31',
    defaultText: 'the advertised address',
  }),
  availability: flag.string('--availability', 'Whether this node accepts tasks: active, pause or drain', {
    complete: AVAILABILITIES,
    defaultText: '"active"',
  }),
};

export function membership({
  listen,
  advertise,
  dataPath,
  availability,
}: FlagValues<typeof membershipFlags>): Membership {
  const Availability = availability?.toLowerCase();
  if (Availability !== undefined && !AVAILABILITIES.includes(Availability))
    throw new BerthError(
      `invalid availability ${quote(availability ?? '')}, only active, pause and drain are supported`,
    );
  return { ListenAddr: listen, AdvertiseAddr: advertise, DataPathAddr: dataPath, Availability };
}

export const authorityFlags = {
  certExpiry: flag.duration('--cert-expiry', "How long each node's certificate is valid"),
  externalCas: flag.listOf(
    '--external-ca',
    "External authority that signs the nodes' certificates: protocol=cfssl,url=URL[,cacert=FILE]",
    parseExternalCa,
    { valueName: 'external-ca' },
  ),
};

/** The flags of `update`, which `init` has too. */
export const swarmFlags = {
  ...authorityFlags,
  autolock: flag.optionalBoolean('--autolock', 'Lock each manager when it restarts, until it is given the unlock key'),
  heartbeat: flag.duration('--dispatcher-heartbeat', 'Time between the heartbeats that nodes send to the managers'),
  taskHistory: flag.int64('--task-history-limit', 'Number of tasks to keep in the history of each replica'),
  maxSnapshots: flag.uint64('--max-snapshots', 'Number of old Raft snapshots to keep', { since: '1.25' }),
  snapshotInterval: flag.uint64('--snapshot-interval', 'Number of Raft log entries between snapshots', {
    since: '1.25',
  }),
};

/**
 * Changes only the settings that were given. An external authority with no certificate is assumed to use `trustRoot`.
 */
export function changedSwarmSpec(
  spec: SwarmSpec,
  flags: Partial<FlagValues<typeof swarmFlags>>,
  trustRoot?: string,
): SwarmSpec {
  const { CAConfig, EncryptionConfig, Dispatcher, Orchestration, Raft } = spec;
  const externalCas = (flags.externalCas ?? []).map((ca): ExternalCa => ({ ...ca, CACert: ca.CACert ?? trustRoot }));
  return {
    ...spec,
    CAConfig: {
      ...CAConfig,
      NodeCertExpiry: flags.certExpiry ?? CAConfig?.NodeCertExpiry,
      ExternalCAs: externalCas.length > 0 ? externalCas : CAConfig?.ExternalCAs,
    },
    EncryptionConfig: { ...EncryptionConfig, AutoLockManagers: flags.autolock ?? EncryptionConfig?.AutoLockManagers },
    Dispatcher: { ...Dispatcher, HeartbeatPeriod: flags.heartbeat ?? Dispatcher?.HeartbeatPeriod },
    Orchestration: {
      ...Orchestration,
      TaskHistoryRetentionLimit: flags.taskHistory ?? Orchestration?.TaskHistoryRetentionLimit,
    },
    Raft: {
      ...Raft,
      KeepOldSnapshots: flags.maxSnapshots ?? Raft?.KeepOldSnapshots,
      SnapshotInterval: flags.snapshotInterval ?? Raft?.SnapshotInterval,
    },
  };
}

const uint32 = flag.of('uint32', (text) => parseInteger(text, { unsigned: true, bits: 32, goLiteral: true }));

export const initFlags = {
  ...membershipFlags,
  ...swarmFlags,
  certExpiry: { ...swarmFlags.certExpiry, defaultText: '2160h' },
  heartbeat: { ...swarmFlags.heartbeat, defaultText: '5s' },
  taskHistory: { ...swarmFlags.taskHistory, defaultText: '5' },
  maxSnapshots: { ...swarmFlags.maxSnapshots, defaultText: '0' },
  snapshotInterval: { ...swarmFlags.snapshotInterval, defaultText: '10000' },
  forceNewCluster: flag.boolean(
    '--force-new-cluster',
    "Create a new swarm from this manager's state, with it as the only manager",
  ),
  dataPathPort: uint32('--data-path-port', 'UDP port for traffic between containers', {
    since: '1.40',
    defaultText: '4789',
  }),
  addressPools: flag.listOf(
    '--default-addr-pool',
    'Address range that the subnets of swarm networks are taken from',
    parseAddressPools,
    { since: '1.39', valueName: 'ipNetSlice', defaultText: '10.0.0.0/8' },
  ),
  subnetSize: uint32('--default-addr-pool-mask-length', 'Prefix length of the subnets taken from the address pool', {
    default: 24,
    since: '1.39',
  }),
};

export function initRequest(flags: FlagValues<typeof initFlags>): InitRequest {
  return {
    ...membership(flags),
    Spec: changedSwarmSpec({}, flags),
    AutoLockManagers: flags.autolock,
    ForceNewCluster: flags.forceNewCluster,
    DataPathPort: flags.dataPathPort,
    DefaultAddrPool: flags.addressPools.flat(),
    SubnetSize: flags.subnetSize,
  };
}
