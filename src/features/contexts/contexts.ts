import { BerthError, prefixed, withPrefix } from '../../base/errors.ts';
import { readSmallFile } from '../../base/small-file.ts';
import { cut, quote } from '../../base/text.ts';
import { defaultEndpoint } from '../../cli/choose-endpoint.ts';
import type { Io } from '../../cli/io.ts';
import {
  type ContextMeta,
  type DockerEndpointMeta,
  type TlsFiles,
  validateContextName,
} from '../../config/context-store.ts';
import { parseHost } from '../../engine/endpoint.ts';
import { flag } from '../../flags/flag.ts';
import { parseBoolean } from '../../values/numbers.ts';
import { pairsToMap } from '../../values/pairs.ts';

export interface StoredContext {
  meta: ContextMeta;
  tls: TlsFiles;
}

export const DEFAULT_DESCRIPTION = 'Current DOCKER_HOST based configuration';

const ENDPOINT_KEYS = ['from', 'host', 'ca', 'cert', 'key', 'skip-tls-verify'];

export const contextFlags = {
  description: flag.string('--description', 'Description of the context'),
  docker: flag.commaList(
    '--docker',
    "The context's engine: host=ADDRESS[,ca=FILE,cert=FILE,key=FILE,skip-tls-verify=true], or from=CONTEXT",
    {
      valueName: 'stringToString',
      complete: ENDPOINT_KEYS.map((key) => `${key}=`),
    },
  ),
};

/** "default" is stored nowhere: flags and variables describe it. */
export async function readContext(io: Io, name: string): Promise<StoredContext> {
  if (name !== 'default') {
    const store = await io.openContextStore();
    return { meta: store.read(name), tls: store.readTls(name) };
  }
  const { host, tls } = defaultEndpoint(io);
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

/** A context with the engine that --docker describes in place of its own. */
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
): Promise<{ docker: DockerEndpointMeta | undefined; tls: TlsFiles }> {
  const wrong = fields.find((field) => !field.includes('=') || !ENDPOINT_KEYS.includes(cut(field, '=')[0]));
  if (wrong !== undefined)
    throw new BerthError(`unrecognized config key: ${cut(wrong, '=')[0]}; expected ${ENDPOINT_KEYS.join('=, ')}=`);
  const given = pairsToMap(fields);
  if (given.from !== undefined) {
    const { meta, tls } = await readContext(io, given.from);
    return { docker: meta.Endpoints.docker, tls };
  }
  const [ca, cert, key] = [given.ca, given.cert, given.key].map((path) => (path ? readSmallFile(path) : undefined));
  if (given.host) parseHost(given.host);
  const notPem = Object.entries({ ca, cert, key }).find(([, bytes]) => bytes && !bytes.includes('-----BEGIN'));
  if (notPem) throw new BerthError(`${given[notPem[0]]} is not in PEM format`);
  const SkipTLSVerify = withPrefix('skip-tls-verify', () => parseBoolean(given['skip-tls-verify'] ?? 'false'));
  return { docker: { Host: given.host || undefined, SkipTLSVerify }, tls: tlsFiles({ ca, cert, key }) };
}

export async function addContext(io: Io, name: string, make: () => Promise<StoredContext>): Promise<void> {
  const store = await io.openContextStore();
  validateContextName(name);
  if (store.has(name)) throw new BerthError(`context ${quote(name)} already exists`);
  const { meta, tls } = await make();
  await store.write({ ...meta, Name: name }, tls);
  io.stdout.line(name);
}

export function warnIfOverridden(io: Io): void {
  if (io.env.DOCKER_HOST)
    io.stderr.line('Warning: DOCKER_HOST is set, and overrides the current context. Unset it, or pass --context.');
}
