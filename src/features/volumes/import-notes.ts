import { describeEntry, nameOf, type RawEntry, recordOf, typeOf } from '../../archive/raw-entry.ts';

const WARNINGS = {
  foreignAttributes: (files: string) =>
    `extended attributes that Linux does not support, such as those of macOS, were left out of ${files}`,
  accessLists: (files: string) =>
    `the access list (ACL) of ${files} was not restored. Docker restores those that GNU tar stores with --xattrs --xattrs-include='*'`,
  appleDouble: (files: string) =>
    `macOS metadata was unpacked as ordinary files: ${files}. To leave it out, set COPYFILE_DISABLE=1 when you run tar on a Mac`,
};

/** Collects what an import could not reproduce, so that each kind of loss gets one warning. */
export class ImportNotes {
  private readonly found = new Map<keyof typeof WARNINGS, { first: string; others: number }>();

  add(entry: RawEntry, hasForeignAttributes: boolean): void {
    if (hasForeignAttributes) this.count('foreignAttributes', entry);
    if (hasAccessListOnlyAsText(entry)) this.count('accessLists', entry);
    if (typeOf(entry.block) === '0' && /(^|\/)\._[^/]*$/.test(nameOf(entry))) this.count('appleDouble', entry);
  }

  get warnings(): string[] {
    return [...this.found].map(([kind, { first, others }]) =>
      WARNINGS[kind](others > 0 ? `${first} and ${others} more` : first),
    );
  }

  private count(kind: keyof typeof WARNINGS, entry: RawEntry): void {
    const earlier = this.found.get(kind);
    if (earlier) earlier.others++;
    else this.found.set(kind, { first: describeEntry(entry), others: 0 });
  }
}

/**
 * Engines ignore an ACL in text form. An access ACL without a mask only repeats the file's mode, so nothing is lost.
 */
function hasAccessListOnlyAsText(entry: RawEntry): boolean {
  const textOf = (kind: string): string | undefined =>
    recordOf(entry, `SCHILY.xattr.system.posix_acl_${kind}`) ? undefined : recordOf(entry, `SCHILY.acl.${kind}`);
  return Boolean(textOf('access')?.includes('mask:') || textOf('default') || textOf('ace'));
}
