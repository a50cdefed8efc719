import { BerthError } from '../base/errors.ts';
import { cut } from '../base/text.ts';

export const DOCKER_HUB = 'docker.io';

/** A fully qualified image name. For "busybox", the domain is docker.io and the path is library/busybox. */
export interface Reference {
  domain: string;
  path: string;
  tag?: string;
  digest?: string;
}

const LABEL = '[a-zA-Z0-9](?:[a-zA-Z0-9-]*[a-zA-Z0-9])?';
const DOMAIN = new RegExp(`^(?:${LABEL}(?:\\.${LABEL})*|\\[[a-fA-F0-9:]+\\])(?::\\d+)?$`);
const COMPONENT = /^[a-z0-9]+(?:(?:[._]|__|-+)[a-z0-9]+)*$/;
const DIGEST = /^[A-Za-z][A-Za-z0-9]*(?:[-_+.][A-Za-z][A-Za-z0-9]*)*:[0-9a-fA-F]{32,}$/;
const DIGEST_LENGTHS = new Map([
  ['sha256', 64],
  ['sha384', 96],
  ['sha512', 128],
]);

export function isImageId(text: string): boolean {
  return /^(sha256:)?[a-f0-9]{64}$/.test(text);
}

export function parseReference(text: string): Reference {
  if (/^[a-f0-9]{64}$/.test(text)) {
    throw new BerthError(`invalid repository name (${text}), cannot specify 64-byte hexadecimal strings`);
  }
  const [first, rest] = cut(text, '/');
  const hasDomain = rest !== undefined && (first === 'localhost' || /[.:A-Z]/.test(first));
  const domain = hasDomain && first !== 'index.docker.io' ? first : DOCKER_HUB;
  const remainder = hasDomain ? rest : text;
  const [tagged, digest] = cut(
    domain === DOCKER_HUB && !remainder.includes('/') ? `library/${remainder}` : remainder,
    '@',
  );
  const [path, tag] = cut(tagged, ':');
  if (path !== path.toLowerCase())
    throw new BerthError(`invalid reference format: repository name (${path}) must be lowercase`);
  const isWellFormed =
    (DOMAIN.test(domain) || COMPONENT.test(domain)) &&
    path.split('/').every((component) => COMPONENT.test(component)) &&
    (tag === undefined || /^\w[\w.-]{0,127}$/.test(tag)) &&
    (digest === undefined || DIGEST.test(digest));
  if (!isWellFormed) throw new BerthError('invalid reference format');
  if (path.length > 255) throw new BerthError('repository name must not be more than 255 characters');
  if (digest) checkDigest(digest);
  return { domain, path, tag, digest };
}

function checkDigest(digest: string): void {
  const [algorithm, hex = ''] = cut(digest, ':');
  if (!DIGEST_LENGTHS.has(algorithm)) throw new BerthError('unsupported digest algorithm');
  if (hex.length !== DIGEST_LENGTHS.get(algorithm)) throw new BerthError('invalid checksum digest length');
  if (hex !== hex.toLowerCase()) throw new BerthError('invalid checksum digest format');
}

export function tryParseReference(text: string): Reference | undefined {
  try {
    return parseReference(text);
  } catch (error) {
    if (error instanceof BerthError) return undefined;
    throw error;
  }
}

export function withDefaultTag(reference: Reference): Reference {
  return reference.tag || reference.digest ? reference : { ...reference, tag: 'latest' };
}

export function fullName({ domain, path }: Reference): string {
  return `${domain}/${path}`;
}

/** The name as people write it, without Docker Hub's prefixes. */
export function familiarName(reference: Reference): string {
  return reference.domain === DOCKER_HUB ? reference.path.replace(/^library\/(?!.*\/)/, '') : fullName(reference);
}

export function formatReference(reference: Reference, name = familiarName): string {
  return (
    name(reference) + (reference.tag ? `:${reference.tag}` : '') + (reference.digest ? `@${reference.digest}` : '')
  );
}

/** Converts a reference to the `repo` and `tag` parameters with which the engine names an image. */
export function asNewName(reference: Reference): { repo: string; tag?: string } {
  if (reference.digest) throw new BerthError('refusing to create a tag with a digest reference');
  return { repo: fullName(reference), tag: reference.tag ?? 'latest' };
}

export function parseNewName(text: string): ReturnType<typeof asNewName> {
  return asNewName(parseReference(text));
}
