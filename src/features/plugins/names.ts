import { BerthError } from '../../base/errors.ts';
import { parseReference, type Reference, withDefaultTag } from '../../values/reference.ts';

/** The name of an installed plugin, which always has a tag and never a digest. */
export function parseLocalName(name: string): Reference {
  const reference = parseReference(name);
  if (reference.digest) throw new BerthError(`invalid name: ${name}`);
  return withDefaultTag(reference);
}
