import { join } from 'node:path';
import { BerthError, prefixed } from '../../../base/errors.ts';
import { readSmallFile } from '../../../base/small-file.ts';
import { quote } from '../../../base/text.ts';

/** The roles whose signatures count, in order of precedence. Any other signer can only endorse a release. */
export const TRUSTED_ROLES = ['targets/releases', 'targets'];

export interface SignedTag {
  tag: string;
  digest: string;
}

interface RoleFile {
  signed?: { targets?: Record<string, { hashes?: { sha256?: string } } | undefined> };
}

const HEADER = /^NAME +DIGEST +SIZE \(BYTES\) +ROLE\r?$/m;
const EMPTY = /^\s*No targets present in this repository\.\s*$/;
const ROW = /^(\w[\w.-]{0,127}) +([0-9a-f]{64}) +\d+ +(\S+)$/;

/**
 * The tags in the table of `notary list` that a trusted role has signed.
 *
 * notary prints names as they are, so any signer can make a name with tabs and line breaks look exactly like another
 * role's row. A row therefore counts only if it is also in that role's own file, which notary has verified and put
 * in `metadata`.
 */
export function signedTags(table: string, metadata: string): SignedTag[] {
  if (EMPTY.test(table)) return [];
  if (!HEADER.test(table)) throw new BerthError(`notary did not print a table of tags: ${quote(table.slice(0, 120))}`);
  const rows = table.split(/\r?\n/).map((line) => ROW.exec(line) ?? []);
  const digests = new Map<string, string>();
  for (const role of TRUSTED_ROLES) {
    const claims = rows.filter(([, , , signer]) => signer === role);
    const targets = claims.length > 0 ? readRole(metadata, role).signed?.targets : undefined;
    for (const [, tag = '', hex] of claims) {
      const isConfirmed = Buffer.from(targets?.[tag]?.hashes?.sha256 ?? '', 'base64').toString('hex') === hex;
      if (isConfirmed && !digests.has(tag)) digests.set(tag, `sha256:${hex}`);
    }
  }
  return [...digests].map(([tag, digest]) => ({ tag, digest }));
}

function readRole(metadata: string, role: string): RoleFile {
  try {
    return JSON.parse(readSmallFile(join(metadata, `${role}.json`)).toString()) ?? {};
  } catch (error) {
    throw prefixed(`cannot confirm what notary lists as signed by ${role}`, error);
  }
}
