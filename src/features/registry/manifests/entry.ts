import { BerthError, withPrefix } from '../../../base/errors.ts';
import { decodeWhole, goType } from '../../../base/go-json.ts';
import { stringifyJson } from '../../../base/json.ts';
import { quote } from '../../../base/text.ts';
import { escapeHtml } from '../../../format/go/marshal.ts';
import { layOutJson } from '../../../format/json-text.ts';
import {
  formatReference,
  fullName,
  parseReference,
  type Reference,
  withDefaultTag,
} from '../../../values/reference.ts';
import { checkDigest, type RawManifest } from '../client/repository.ts';
import { DOCKER_IMAGE, DOCKER_LIST, OCI_IMAGE, OCI_INDEX } from './documents.ts';
import { canonicalPlatform, type OciPlatform, platformType } from './platform.ts';

interface Descriptor {
  mediaType?: string;
  digest?: string;
  size?: NonNullable<unknown>;
  platform?: OciPlatform;
}

/** An image in a manifest list. */
export interface ManifestEntry {
  reference: Reference;
  descriptor: Descriptor;
  /** If it was read from a file, its original white space is lost. */
  manifest: RawManifest;
  /** The manifest's exact bytes, which old releases of docker did not keep. */
  raw?: Buffer;
  /** Any other keys that its file contained. */
  unknownKeys?: object;
}

interface StoredEntry {
  Ref: string;
  Descriptor: Descriptor;
  Raw: string;
  SchemaV2Manifest: string;
  OCIManifest: string;
}

const { string, struct } = goType;
const entryType = struct<StoredEntry>('types.ImageManifest', {
  Ref: string,
  Descriptor: struct<Omit<Descriptor, 'size'>>('v1.Descriptor', {
    mediaType: string,
    digest: string,
    platform: platformType,
  }),
  Raw: string,
  SchemaV2Manifest: goType.raw,
  OCIManifest: goType.raw,
});

export function parseName(text: string): Reference {
  return withDefaultTag(parseReference(text));
}

export function nameOf(reference: Reference): string {
  return formatReference(reference, fullName);
}

export function decodeEntry(json: string): ManifestEntry {
  const {
    Ref,
    Descriptor,
    Raw,
    SchemaV2Manifest = 'null',
    OCIManifest = 'null',
    ...unknownKeys
  } = decodeWhole(json, entryType);
  const [mediaType, text] = SchemaV2Manifest === 'null' ? [OCI_IMAGE, OCIManifest] : [DOCKER_IMAGE, SchemaV2Manifest];
  if (!Ref || !Descriptor || text === 'null') throw new BerthError('it lacks a name, a descriptor or a manifest');
  return {
    reference: parseReference(Ref),
    descriptor: Descriptor,
    manifest: { mediaType, bytes: Buffer.from(text) },
    raw: Raw ? Buffer.from(Raw, 'base64') : undefined,
    unknownKeys,
  };
}

/**
 * Encodes an entry as docker stores it and --verbose shows it. The manifest is inserted as text, to preserve its keys
 * and digits.
 */
export function encodeEntry({ reference, descriptor, manifest, raw, unknownKeys }: ManifestEntry): string {
  const head = stringifyJson({
    Ref: nameOf(reference),
    Descriptor: { ...descriptor, platform: descriptor.platform && canonicalPlatform(descriptor.platform) },
    Raw: raw?.toString('base64'),
    ...unknownKeys,
  });
  const key = manifest.mediaType === OCI_IMAGE ? 'OCIManifest' : 'SchemaV2Manifest';
  return escapeAsGo(`${head.slice(0, -1)},"${key}":${layOutJson(manifest.bytes.toString())}}`);
}

/**
 * Builds a manifest list, byte for byte as docker would push it. The first entry decides between the Docker and OCI
 * types.
 */
export function assembleList(list: Reference, entries: readonly ManifestEntry[]): RawManifest {
  const manifests = entries.map(({ reference, descriptor: { mediaType, size, digest = '', platform } }) => {
    if (reference.domain !== list.domain) {
      throw new BerthError(
        `cannot use source images from a different registry than the target image: ${reference.domain} != ${list.domain}`,
      );
    }
    withPrefix(`digest parse of image ${quote(nameOf(reference))} failed`, () => checkDigest(digest));
    return { mediaType, size, digest, platform: canonicalPlatform(platform) };
  });
  const mediaType = manifests[0]?.mediaType === OCI_IMAGE ? OCI_INDEX : DOCKER_LIST;
  return { mediaType, bytes: Buffer.from(escapeAsGo(stringifyJson({ schemaVersion: 2, mediaType, manifests }, 3))) };
}

function escapeAsGo(json: string): string {
  return escapeHtml(json).replaceAll('\u2028', '\\u2028').replaceAll('\u2029', '\\u2029');
}
