import { BerthError } from '../../../base/errors.ts';
import { decodeWhole, goType } from '../../../base/go-json.ts';
import type { RawManifest } from '../client/repository.ts';
import { type OciPlatform, platformType } from './platform.ts';

export const DOCKER_IMAGE = 'application/vnd.docker.distribution.manifest.v2+json';
export const DOCKER_LIST = 'application/vnd.docker.distribution.manifest.list.v2+json';
export const OCI_IMAGE = 'application/vnd.oci.image.manifest.v1+json';
export const OCI_INDEX = 'application/vnd.oci.image.index.v1+json';
export const MEDIA_TYPES = [DOCKER_IMAGE, DOCKER_LIST, OCI_IMAGE, OCI_INDEX];

interface Link {
  digest?: string;
  platform?: OciPlatform;
}

/** The fields that we read from a manifest, which is either an image manifest or a manifest list. */
export interface ManifestDocument {
  mediaType?: string;
  config?: Link;
  layers?: Link[];
  manifests?: Link[];
}

const { string, struct, listOf } = goType;
const link = struct<Link>('distribution.Descriptor', { digest: string, platform: platformType });
const documentType = struct<ManifestDocument>('Manifest', {
  mediaType: string,
  config: link,
  layers: listOf(link),
  manifests: listOf(link),
});

export function isList({ mediaType }: RawManifest): boolean {
  return mediaType === DOCKER_LIST || mediaType === OCI_INDEX;
}

/** Rejects a document that does not match its media type, because another client might read it as the other type. */
export function parseDocument({ mediaType, bytes }: RawManifest): ManifestDocument {
  if (!MEDIA_TYPES.includes(mediaType)) {
    throw new BerthError(`unsupported manifest media type and no default available: ${mediaType}`);
  }
  const document = decodeWhole(bytes.toString(), documentType);
  if (mediaType === OCI_IMAGE && document.manifests) {
    throw new BerthError('ocimanifest: expected manifest but found index');
  }
  if (mediaType === OCI_INDEX && (document.config || document.layers)) {
    throw new BerthError('index: expected index but found manifest');
  }
  const isOci = mediaType === OCI_IMAGE || mediaType === OCI_INDEX;
  const stated = document.mediaType || (isOci ? mediaType : '');
  if (stated === mediaType) return document;
  const kind = mediaType === OCI_INDEX ? 'image index' : mediaType === DOCKER_LIST ? 'manifest list' : 'manifest';
  throw new BerthError(`${isOci ? 'if present, ' : ''}mediaType in ${kind} should be '${mediaType}' not '${stated}'`);
}
