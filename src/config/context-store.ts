import { createHash } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import { mkdir, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { writeAtomically } from '../base/atomic-file.ts';
import { BerthError, errorCode, fileError, messageOf, withPrefix } from '../base/errors.ts';
import { decodeWhole, goType } from '../base/go-json.ts';
import { parseJson, stringifyJson } from '../base/json.ts';
import { namesIn } from '../base/paths.ts';
import { quote } from '../base/text.ts';
import { readTextFile } from '../base/text-file.ts';

export interface DockerEndpointMeta {
  Host?: string;
  SkipTLSVerify: boolean;
}

/** A context's meta.json. Unknown keys and endpoints are preserved. */
export interface ContextMeta {
  Name: string;
  Metadata: { Description?: string } & Record<string, unknown>;
  Endpoints: { docker?: DockerEndpointMeta } & Record<string, unknown>;
}

/** Certificates and keys by "endpoint/file", such as "docker/ca.pem". */
export type TlsFiles = Map<string, Buffer>;

const metaType = goType.struct('store.untypedContextMetadata', {
  Name: goType.string,
  Metadata: goType.mapOf(goType.anything),
  Endpoints: goType.mapOf(goType.raw),
});
const endpointType = goType.struct('context.EndpointMetaBase', { Host: goType.string, SkipTLSVerify: goType.bool });

export function validateContextName(name: string): void {
  if (name === '') throw new BerthError('context name cannot be empty');
  if (name === 'default') throw new BerthError('"default" is a reserved context name');
  const pattern = '^[a-zA-Z0-9][a-zA-Z0-9_.+-]+$';
  if (!new RegExp(pattern).test(name)) {
    throw new BerthError(`context name ${quote(name)} is invalid, names are validated against regexp "${pattern}"`);
  }
}

/** docker's contexts folder: meta/<hash of the name>/meta.json and tls/<hash of the name>/<endpoint>/. */
export class ContextStore {
  constructor(private readonly configDirectory: string) {}

  folder(kind: 'meta' | 'tls', name: string): string {
    return join(this.configDirectory, 'contexts', kind, createHash('sha256').update(name).digest('hex'));
  }

  has(name: string): boolean {
    return existsSync(join(this.folder('meta', name), 'meta.json'));
  }

  read(name: string): ContextMeta {
    try {
      return readMeta(this.folder('meta', name));
    } catch (error) {
      if (errorCode((error as Error).cause) !== 'ENOENT') throw error;
      throw new BerthError(`context ${quote(name)}: context not found: ${messageOf(error)}`);
    }
  }

  list(): ContextMeta[] {
    const root = join(this.configDirectory, 'contexts', 'meta');
    const folders = entriesOf(root).map((entry) => join(root, entry));
    return folders.filter((folder) => existsSync(join(folder, 'meta.json'))).map(readMeta);
  }

  readTls(name: string): TlsFiles {
    const root = this.folder('tls', name);
    const names = entriesOf(root).flatMap((endpoint) =>
      entriesOf(join(root, endpoint)).map((file) => `${endpoint}/${file}`),
    );
    try {
      return new Map(names.map((file) => [file, readFileSync(join(root, file))]));
    } catch (error) {
      throw fileError('read', root, error);
    }
  }

  /** The metadata is written last, so that a context never exists without its certificates. */
  async write(meta: ContextMeta, tls: TlsFiles): Promise<void> {
    const tlsRoot = this.folder('tls', meta.Name);
    const outdated = [...this.readTls(meta.Name).keys()].filter((file) => !tls.has(file));
    try {
      for (const [file, bytes] of tls) {
        await mkdir(join(tlsRoot, file, '..'), { recursive: true, mode: 0o700 });
        await writeAtomically(join(tlsRoot, file), bytes, 0o600);
      }
      await mkdir(this.folder('meta', meta.Name), { recursive: true, mode: 0o755 });
      await writeAtomically(join(this.folder('meta', meta.Name), 'meta.json'), stringifyJson(meta), 0o644);
      for (const file of outdated) await rm(join(tlsRoot, file));
      if (![...tls.keys()].some((file) => file.startsWith('docker/')))
        await rm(join(tlsRoot, 'docker'), { recursive: true, force: true });
    } catch (error) {
      throw fileError('write', join(this.configDirectory, 'contexts'), error);
    }
  }

  async remove(name: string): Promise<void> {
    for (const folder of [this.folder('meta', name), this.folder('tls', name)]) {
      await rm(folder, { recursive: true, force: true }).catch((error: unknown) => {
        throw fileError('remove', folder, error);
      });
    }
  }
}

export function parseContextMeta(text: string, source: string): ContextMeta {
  return withPrefix(`parsing ${source}`, () => {
    const { Name = '', Metadata = {}, Endpoints = {}, ...unknown } = decodeWhole(text, metaType);
    if (typeof (Metadata.Description ?? '') !== 'string') throw new BerthError('its description is not text');
    const endpoints = Object.entries(Endpoints).map(([name, json]) => [name, parseEndpoint(name, json)]);
    return { Name, Metadata, Endpoints: Object.fromEntries(endpoints), ...unknown };
  });
}

function parseEndpoint(name: string, json: string): unknown {
  if (name !== 'docker' || json === 'null') return parseJson(json);
  const { Host, SkipTLSVerify = false, ...unknown } = decodeWhole(json, endpointType);
  return { Host: Host || undefined, SkipTLSVerify, ...unknown };
}

function readMeta(folder: string): ContextMeta {
  const path = join(folder, 'meta.json');
  return parseContextMeta(readTextFile(path), path);
}

function entriesOf(folder: string): string[] {
  return namesIn(folder, ['ENOENT', 'ENOTDIR']);
}
