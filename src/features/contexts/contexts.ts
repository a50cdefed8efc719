import { BerthError, prefixed } from '../../base/errors.ts';
import { readSmallFile } from '../../base/small-file.ts';
import { cut, quote } from '../../base/text.ts';
import { defaultHost, defaultTls, storedEndpoint } from '../../cli/choose-endpoint.ts';
import type { Io } from '../../cli/io.ts';
import {
  type ContextMeta,
  type DockerEndpointMeta,
  type TlsFiles,
  validateContextName,
} from '../../config/context-store.ts';
import { checkEndpoint } from '../../engine/check-endpoint.ts';
import { flag } from '../../flags/flag.ts';
import { parseCsv } from '../../values/csv.ts';
import { parseBoolean } from '../../values/numbers.ts';
import { pairsToMap } from '../../values/pairs.ts';

export interface StoredContext {
  meta: ContextMeta;
  tls: TlsFiles;
}

export const DEFAULT_DESCRIPTION = 'Current DOCKER_HOST based configuration';

const ENDPOINT_KEYS = ['from', 'host', 'ca', 'cert', 'key', 'skip-tls-verify'];

const endpointFields = flag.list(
  '--docker',
  "The context's engine: host=ADDRESS[,ca=FILE,cert=FILE,key=FILE,skip-tls-verify=true], or from=CONTEXT",
  { valueName: 'stringToString', complete: ENDPOINT_KEYS.map((key) => `${key}=`) },
);

export const contextFlags = {
  description: flag.string('--description', 'Text that describes the context'),
  docker: { ...endpointFields, take: (soFar: readonly string[], text: string) => [...soFar, ...parseFields(text)] },
};

/** As in docker, text with a single "=" is one field, even if it contains commas. */
function parseFields(text: string): string[] {
  const fields = text.split('=').length > 2 ? parseCsv(text) : [text.replace(/^"+|"+$/g, '')];
  const bare = fields.find((field) => !field.includes('='));
  if (bare !== undefined) throw new BerthError(`${bare} must be formatted as key=value`);
  return fields;
}

/** The "default" context is not stored. It is built from flags and environment variables. */
export async function readContext(io: Io, name: string): Promise<StoredContext> {
  if (name !== 'default') {
    const store = await io.openContextStore();
    return { meta: store.read(name), tls: store.readTls(name) };
  }
  const tls = defaultTls(io);
  const { host } = defaultHost(io, tls !== undefined);
  return {
    meta: { Name: name, Metadata: {}, Endpoints: { docker: { Host: host, SkipTLSVerify: tls?.verify === false } } },
    tls: tlsFiles(tls ?? {}),
  };
}

function tlsFiles(material: Partial<Record<'ca' | 'cert' | 'key', Buffer>>): TlsFiles {
  return new Map(
    (['ca', 'cert', 'key'] as const).flatMap((name) =>
      material[name] ? [[`docker/${name}.pem`, material[name]] as const] : [],
    ),
  );
}

/** Returns a copy of the context with the endpoint that --docker describes. */
export async function withEndpoint(
  io: Io,
  { meta, tls }: StoredContext,
  fields: readonly string[],
): Promise<StoredContext> {
  const made = await describeEndpoint(io, fields).catch((error: unknown) => {
    throw prefixed('unable to create docker endpoint config', error);
  });
  const isDockers = ([file]: [string, Buffer]): boolean => file.startsWith('docker/');
  return {
    meta: { ...meta, Endpoints: { ...meta.Endpoints, docker: made.docker } },
    tls: new Map([...[...tls].filter((entry) => !isDockers(entry)), ...[...made.tls].filter(isDockers)]),
  };
}

async function describeEndpoint(
  io: Io,
  fields: readonly string[],
): Promise<{ docker: DockerEndpointMeta; tls: TlsFiles }> {
  const wrong = fields.find((field) => !ENDPOINT_KEYS.includes(cut(field, '=')[0]));
  if (wrong !== undefined) throw new BerthError(`unrecognized config key: ${cut(wrong, '=')[0]}`);
  const given = pairsToMap(fields);
  if (given.from !== undefined) {
    const { meta, tls } = await readContext(io, given.from);
    if (!meta.Endpoints.docker) throw new BerthError(`unable to get endpoint from context ${quote(given.from)}`);
    return { docker: meta.Endpoints.docker, tls };
  }
  const [ca, cert, key] = [given.ca, given.cert, given.key].map((path) => (path ? readSmallFile(path) : undefined));
  const docker = { Host: given.host || undefined, SkipTLSVerify: parseSkip(given['skip-tls-verify'] ?? 'false') };
  if (given.host && !/:\/\/./.test(given.host)) {
    throw new BerthError(`unable to apply docker endpoint options: unable to parse docker host \`${given.host}\``);
  }
  const tls = tlsFiles({ ca, cert, key });
  try {
    await checkEndpoint(storedEndpoint({ docker }, tls));
  } catch (error) {
    throw prefixed('invalid docker endpoint options', error);
  }
  return { docker, tls };
}

function parseSkip(text: string): boolean {
  try {
    return parseBoolean(text);
  } catch {
    throw new BerthError(`skip-tls-verify: parsing ${quote(text)}: invalid syntax`);
  }
}

export async function addContext(io: Io, name: string, make: () => Promise<StoredContext>): Promise<void> {
  const store = await io.openContextStore();
  validateContextName(name);
  if (store.has(name)) throw new BerthError(`context ${quote(name)} already exists`);
  const { meta, tls } = await make();
  await store.write({ ...meta, Name: name }, tls);
  io.stdout.line(name);
}

/** `which` is the context's quoted name, or a phrase that refers to any context. */
export function warnIfOverridden({ env, stderr }: Io, which: string): void {
  if (!env.DOCKER_HOST) return;
  stderr.line(
    `Warning: DOCKER_HOST environment variable overrides the active context. To use ${which}, either set the global --context flag, or unset DOCKER_HOST environment variable.`,
  );
}
