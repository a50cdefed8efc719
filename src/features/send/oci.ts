import { createHash } from 'node:crypto';

/** Describes a blob of an OCI image layout. */
export interface Descriptor {
  mediaType: string;
  digest: string;
  size: number;
  annotations?: Record<string, string>;
  platform?: { os: string; architecture: string };
}

export function blobPath(digest: string): string {
  return `blobs/${digest.replace(':', '/')}`;
}

export function digestOfPath(path: string): string {
  return path.split('/').slice(-2).join(':');
}

/** Collects the JSON files of an OCI image layout. */
export class OciDocuments {
  private readonly files = new Map<string, Buffer>();

  addBlob(mediaType: string, document: object): Descriptor {
    const content = Buffer.from(JSON.stringify(document));
    const digest = `sha256:${createHash('sha256').update(content).digest('hex')}`;
    this.files.set(blobPath(digest), content);
    return { mediaType, digest, size: content.length };
  }

  /** Adds a manifest or an index, which state their own type. */
  addManifest(mediaType: string, fields: object): Descriptor {
    return this.addBlob(mediaType, { schemaVersion: 2, mediaType, ...fields });
  }

  /** Returns the files by name, together with those that make `root` the layout's only image. */
  finish(root: Descriptor): Map<string, Buffer> {
    return new Map(this.files)
      .set('index.json', Buffer.from(JSON.stringify({ schemaVersion: 2, manifests: [root] })))
      .set('oci-layout', Buffer.from(JSON.stringify({ imageLayoutVersion: '1.0.0' })));
  }
}
