import { BerthError } from '../../../base/errors.ts';
import { readTextFile } from '../../../base/text-file.ts';
import type { ExternalCa, SwarmSpec } from '../../../engine/types/swarm.ts';
import { type FlagValues, flag } from '../../../flags/flag.ts';
import { parseCsv } from '../../../values/csv.ts';
import { pairsToMap } from '../../../values/pairs.ts';
import { locate } from './locate.ts';

export const AVAILABILITIES = ['active', 'drain', 'pause'] as const;
const SWARM_PORT = '2377';

export function readPem(path: string): string {
  const text = readTextFile(path);
  if (!text.includes('-----BEGIN')) throw new BerthError('file contents must be in PEM format');
  return text;
}

/** Reads "protocol=cfssl,url=…[,cacert=FILE]". Other keys are options of the authority. */
function parseExternalCa(text: string): ExternalCa {
  const fields = parseCsv(text);
  const bare = fields.find((field) => !field.includes('='));
  if (bare !== undefined) throw new BerthError(`invalid field '${bare}' must be a key=value pair`);
  const { protocol, url, cacert, ...Options } = pairsToMap(
    fields.map((field) => field.replace(/^[^=]*/, (key) => key.toLowerCase())),
  );
  if (protocol === undefined || url === undefined)
    throw new BerthError(`the external-ca option needs a ${protocol === undefined ? 'protocol' : 'url'}= parameter`);
  if (protocol.toLowerCase() !== 'cfssl') throw new BerthError(`unrecognized external CA protocol ${protocol}`);
  return { Protocol: 'cfssl', URL: url, Options, CACert: cacert && readPem(cacert) };
}

/** "address", "interface" or ":port" in full. */
function parseNodeAddress(text: string, defaultHost = '0.0.0.0'): string {
  const [, host, port] = /^(\[[^\]]*\]|[^:]*)(?::(\d*))?$/.exec(text.replace(/^tcp:\/\//, '')) ?? [];
  if (host === undefined) throw new BerthError(`invalid bind address format: ${text}`);
  return `${host || defaultHost}:${port || SWARM_PORT}`;
}

/** The flags of `init` and `join`. */
export const nodeFlags = {
  listen: flag.of('node-addr', parseNodeAddress)('--listen-addr', 'Address or interface to listen on, and a port', {
    default: `0.0.0.0:${SWARM_PORT}`,
  }),
  advertise: flag.string('--advertise-addr', 'Address or interface that other nodes are told, and a port'),
  dataPath: flag.string('--data-path-addr', "Address or interface for containers' traffic", { since: '1.31' }),
  availability: flag.choice('--availability', 'Whether this node takes tasks: active, pause or drain', AVAILABILITIES),
};

export function nodeRequest({ listen, advertise, dataPath, availability }: FlagValues<typeof nodeFlags>): object {
  return { ListenAddr: listen, AdvertiseAddr: advertise, DataPathAddr: dataPath, Availability: availability };
}

export const authorityFlags = {
  certExpiry: flag.duration('--cert-expiry', "How long nodes' certificates last"),
  externalCas: flag.listOf('--external-ca', 'Authority that signs them: protocol=cfssl,url=URL', parseExternalCa, {
    valueName: 'external-ca',
  }),
};

/** The flags of `init` and `update`. */
export const swarmFlags = {
  ...authorityFlags,
  autolock: flag.optionalBoolean('--autolock', 'Make a manager that restarts wait for the unlock key'),
  heartbeat: flag.duration('--dispatcher-heartbeat', 'How often nodes report in'),
  taskHistory: flag.int64('--task-history-limit', 'How many past tasks to keep per slot'),
  maxSnapshots: flag.uint64('--max-snapshots', 'How many old Raft snapshots to keep', { since: '1.25' }),
  snapshotInterval: flag.uint64('--snapshot-interval', 'Raft log entries between two snapshots', { since: '1.25' }),
};

/** Changes only what was given. An external authority with no certificate of its own is taken to use `trustRoot`. */
export function changeSwarmSpec(
  spec: SwarmSpec,
  flags: Partial<FlagValues<typeof swarmFlags>>,
  trustRoot?: string,
): SwarmSpec {
  const changes = {
    'CAConfig.NodeCertExpiry': flags.certExpiry,
    'CAConfig.ExternalCAs': flags.externalCas?.length
      ? flags.externalCas.map((ca) => ({ ...ca, CACert: ca.CACert ?? trustRoot }))
      : undefined,
    'EncryptionConfig.AutoLockManagers': flags.autolock,
    'Dispatcher.HeartbeatPeriod': flags.heartbeat,
    'Orchestration.TaskHistoryRetentionLimit': flags.taskHistory,
    'Raft.KeepOldSnapshots': flags.maxSnapshots,
    'Raft.SnapshotInterval': flags.snapshotInterval,
  };
  for (const [path, value] of Object.entries(changes)) if (value !== undefined) locate(spec, path).set(value);
  return spec;
}
