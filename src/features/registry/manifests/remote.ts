import { limitConcurrency } from '../../../base/concurrency.ts';
import { BerthError, messageOf, withPrefix } from '../../../base/errors.ts';
import { decodeWhole } from '../../../base/go-json.ts';
import type { Io } from '../../../cli/io.ts';
import type { Reference } from '../../../values/reference.ts';
import { PlainHttpError } from '../client/exchange.ts';
import { Refusal } from '../client/refusal.ts';
import { Registry } from '../client/registry.ts';
import { digestOf, type RawManifest, Repository } from '../client/repository.ts';
import { isList, MEDIA_TYPES, parseDocument } from './documents.ts';
import { type ManifestEntry, nameOf } from './entry.ts';
import { type OciPlatform, platformType } from './platform.ts';

const PARALLEL_FETCHES = 6;

/** Reads manifests from their registries. */
export class RemoteManifests {
  /** Keyed by domain. */
  private readonly registries = new Map<string, Registry>();

  constructor(
    private readonly io: Io,
    private readonly insecure: boolean,
  ) {}

  async image(reference: Reference): Promise<ManifestEntry> {
    const { repository, manifest } = await this.lookUp(reference);
    if (isList(manifest)) throw new BerthError(`${nameOf(reference)} is a manifest list`);
    return readImage(repository, reference, manifest);
  }

  async imageOrList(reference: Reference): Promise<ManifestEntry | ManifestEntry[]> {
    const { repository, manifest } = await this.lookUp(reference);
    if (!isList(manifest)) return readImage(repository, reference, manifest);
    const entries = await readList(repository, reference, manifest);
    if (entries.length === 0) throw this.missing(reference, 'The list is empty.');
    return entries;
  }

  private async lookUp(reference: Reference): Promise<{ repository: Repository; manifest: RawManifest }> {
    const { domain, path } = reference;
    try {
      const registry =
        this.registries.get(domain) ??
        (await Registry.open(this.io, domain, { insecure: this.insecure, plainOnLoopback: false }));
      this.registries.set(domain, registry);
      const repository = new Repository(registry, path);
      return { repository, manifest: await repository.getManifest(reference, MEDIA_TYPES) };
    } catch (error) {
      if (error instanceof Refusal && error.meansMissing) {
        throw this.missing(reference, `The registry said: ${messageOf(error)}`);
      }
      if (error instanceof Refusal && error.status === 404) {
        // For some of these errors docker prints only the registry's message, so a script may match either line.
        throw new BerthError(`no such manifest: ${nameOf(reference)}\nThe registry said: ${messageOf(error)}`);
      }
      if (error instanceof BerthError && error.cause instanceof PlainHttpError) {
        throw this.missing(reference, `${domain} has no TLS. Use --insecure to allow that.`);
      }
      throw error;
    }
  }

  /** docker uses this message for several causes, and scripts match it. On a terminal, the cause is added. */
  private missing(reference: Reference, cause: string): BerthError {
    return new BerthError(`no such manifest: ${nameOf(reference)}${this.io.stderr.isTerminal ? `\n${cause}` : ''}`);
  }
}

/** An image's platform is in its configuration. */
async function readImage(repository: Repository, reference: Reference, manifest: RawManifest): Promise<ManifestEntry> {
  const config = await repository.getConfig(parseDocument(manifest).config?.digest ?? '');
  const platform = withPrefix(`invalid image config of ${nameOf(reference)}`, () =>
    decodeWhole(config.toString(), platformType),
  );
  return entryOf(reference, manifest, platform);
}

function readList(repository: Repository, reference: Reference, list: RawManifest): Promise<ManifestEntry[]> {
  const inTurn = limitConcurrency(PARALLEL_FETCHES);
  const entries = (parseDocument(list).manifests ?? []).map(async ({ digest, platform = {} }) => {
    const manifest = await inTurn(() => repository.getManifest({ digest }, MEDIA_TYPES));
    if (isList(manifest)) throw new BerthError(`unsupported manifest type: ${digest} is a list within the list`);
    parseDocument(manifest);
    return entryOf({ ...reference, digest }, manifest, platform);
  });
  return Promise.all(entries);
}

function entryOf(reference: Reference, manifest: RawManifest, platform: OciPlatform): ManifestEntry {
  const { mediaType, bytes } = manifest;
  const descriptor = { mediaType, digest: digestOf(bytes), size: bytes.length, platform };
  return { reference, descriptor, manifest, raw: bytes };
}
