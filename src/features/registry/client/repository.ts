import { createHash } from 'node:crypto';
import { BerthError } from '../../../base/errors.ts';
import { cut, quote } from '../../../base/text.ts';
import { parseWebUrl } from '../http/web.ts';
import type { RegistryResponse } from './exchange.ts';
import { accepted } from './refusal.ts';
import type { Registry } from './registry.ts';

/** A manifest's media type and exact bytes. */
export interface RawManifest {
  mediaType: string;
  bytes: Buffer;
}

export function digestOf(bytes: Buffer, algorithm = 'sha256'): string {
  return `${algorithm}:${createHash(algorithm).update(bytes).digest('hex')}`;
}

/** Digests come from servers and files and are put into URLs, so they must be validated. */
export function checkDigest(digest: string): string {
  if (/^(sha256:[\da-f]{64}|sha384:[\da-f]{96}|sha512:[\da-f]{128})$/.test(digest)) return digest;
  throw new BerthError(`invalid checksum digest format: ${quote(digest)}`);
}

/** Computes the digest of the bytes, using the same algorithm as the expected digest. */
export function digestLike(expected: string, bytes: Buffer): string {
  return digestOf(bytes, cut(checkDigest(expected), ':')[0]);
}

/** The manifests and blobs of one repository. */
export class Repository {
  constructor(
    private readonly registry: Registry,
    private readonly path: string,
  ) {}

  /** Fetches by tag if there is one, and otherwise by digest. If a digest is given, the content is verified. */
  async getManifest(
    { tag, digest }: { tag?: string; digest?: string },
    accept: readonly string[],
  ): Promise<RawManifest> {
    const { headers, body } = await this.get(`manifests/${tag ?? checkDigest(digest ?? '')}`, accept.join(', '));
    if (digest && digestLike(digest, body) !== digest) {
      throw new BerthError(`manifest verification failed for digest ${digest}`);
    }
    const [mediaType] = cut(headers.get('content-type') ?? '', ';');
    return { mediaType: mediaType.trim().toLowerCase(), bytes: body };
  }

  async getConfig(digest: string): Promise<Buffer> {
    const { body } = await this.get(`blobs/${checkDigest(digest)}`, '*/*');
    if (digestLike(digest, body) === digest) return body;
    throw new BerthError(`image config verification failed for digest ${digest}`);
  }

  /** Resolves to the manifest's digest. Without a tag, the manifest is stored under that digest. */
  async putManifest({ mediaType, bytes }: RawManifest, tag?: string): Promise<string> {
    const url = this.urlOf(`manifests/${tag ?? digestOf(bytes)}`);
    const request = { method: 'PUT', url, headers: { 'content-type': mediaType }, body: bytes } as const;
    const { headers } = accepted(await this.registry.send(request, [this.pushScope]));
    const digest = headers.get('docker-content-digest') || digestOf(bytes);
    if (digestLike(digest, bytes) === digest) return digest;
    throw new BerthError(`the registry stored it as ${digest}, but its digest is ${digestOf(bytes)}`);
  }

  /** Mounts a blob from another repository on this registry into this one. Resolves to whether the registry did so. */
  async mount(digest: string, from: string): Promise<boolean> {
    const url = this.urlOf(`blobs/uploads/?${new URLSearchParams({ from, mount: checkDigest(digest) })}`);
    const scopes = [this.pushScope, `repository:${from}:pull`];
    const response = accepted(await this.registry.send({ method: 'POST', url }, scopes));
    if (response.status === 201) return true;
    // The registry started an upload instead, so cancel it. If that fails, the upload expires by itself.
    const location = response.headers.get('location');
    const upload = location && parseWebUrl(location, response.url);
    if (upload) await this.registry.send({ method: 'DELETE', url: upload }, scopes).catch(() => {});
    return false;
  }

  private get pushScope(): string {
    return `repository:${this.path}:pull,push`;
  }

  private async get(route: string, accept: string): Promise<RegistryResponse> {
    const request = { method: 'GET', url: this.urlOf(route), headers: { accept } } as const;
    return accepted(await this.registry.send(request, [`repository:${this.path}:pull`]));
  }

  private urlOf(route: string): URL {
    return new URL(`${this.path}/${route}`, this.registry.root);
  }
}
