import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { BerthError, errorCode, fileError, messageOf } from '../base/errors.ts';
import { bytesOfName, hasStrayBytes, systemPath } from '../base/raw-names.ts';
import { quote } from '../base/text.ts';
import type { Entry, EntryHeader } from './entry.ts';
import { unpackEntries } from './unpack.ts';
import { obstacleOnWindows } from './windows-limits.ts';

export interface Extraction {
  /** The name of the archive's top entry. "" when the archive holds a directory's content with no such entry. */
  top: string;
  /** The path that the top entry becomes. Nothing outside it is ever touched. */
  destination: string;
  /** Told of each extended attribute of an entry. Node has no call to set one. */
  onDroppedAttribute?(path: string, attribute: string): void;
  /** Told of each entry that this system cannot hold. The rest is still unpacked. Without it, such an entry is a failure. */
  onSkipped?(name: string, reason: string): void;
}

const ATTRIBUTE_PREFIX = 'SCHILY.xattr.';

/** Unpacks an archive that may be hostile. */
export async function extractArchive(archive: AsyncIterable<Buffer>, extraction: Extraction): Promise<void> {
  const extractor = new Extractor(extraction);
  try {
    for await (const entry of unpackEntries(archive)) await extractor.add(entry);
  } finally {
    extractor.leaveDirectories();
  }
}

/**
 * The rules that keep it inside: a name must lie under the top entry, every directory on the way must be a real one,
 * a directory is never replaced, and what is in a file's place is replaced rather than written through.
 */
class Extractor {
  /** The directories that we are inside of. They get their mode and time when we leave, as filling them changes both. */
  private readonly open: { path: string; header: EntryHeader }[] = [];
  private lastVerified: string | undefined;
  private readonly skipped = new Set<string>();

  constructor(private readonly extraction: Extraction) {}

  async add({ header, content }: Required<Entry>): Promise<void> {
    const obstacle = this.obstacleTo(header);
    if (obstacle) return this.skip(header, obstacle);
    const path = this.destinationOf(header.name);
    this.leaveDirectories(path);
    for (const key of Object.keys(header.pax ?? {}))
      if (key.startsWith(ATTRIBUTE_PREFIX))
        this.extraction.onDroppedAttribute?.(path, key.slice(ATTRIBUTE_PREFIX.length));
    try {
      const existing = fs.lstatSync(systemPath(path), { throwIfNoEntry: false });
      if (existing && existing.isDirectory() !== (header.type === 'directory')) {
        const [old, fresh] = existing.isDirectory() ? ['directory', 'non-directory'] : ['non-directory', 'directory'];
        throw new BerthError(`cannot overwrite ${old} ${quote(path)} with ${fresh} ${quote(header.name)}`);
      }
      if (header.type !== 'directory') return await this.place(path, existing !== undefined, header, content);
      if (!existing) fs.mkdirSync(systemPath(path), 0o700);
      // A directory that only receives another's content keeps its own mode.
      if (!existing || this.extraction.top || path !== this.extraction.destination) this.open.push({ path, header });
    } catch (error) {
      // Windows allows symlinks only with a privilege, and some file systems have none.
      if (header.type !== 'symlink' || !errorCode(error)) throw fileError('write', path, error);
      this.skip(header, symlinkFailure(header, error));
    }
  }

  private obstacleTo(header: EntryHeader): string | undefined {
    const original = header.type === 'link' && header.linkname;
    if (original && this.skipped.has(original)) return `it is a hard link to ${quote(original)}`;
    return process.platform === 'win32' ? obstacleOnWindows(header, this.extraction.top) : undefined;
  }

  private skip({ name }: EntryHeader, reason: string): void {
    if (!this.extraction.onSkipped) throw new BerthError(`cannot unpack ${quote(name)}: ${reason}`);
    this.skipped.add(name);
    this.extraction.onSkipped(name, reason);
  }

  /** Finishes the open directories that `next` is not in. */
  leaveDirectories(next = ''): void {
    for (let last = this.open.at(-1); last && !next.startsWith(join(last.path, '/')); last = this.open.at(-1)) {
      this.open.pop();
      try {
        setAttributes(last.path, last.header);
      } catch (error) {
        throw fileError('chmod', last.path, error);
      }
    }
  }

  private destinationOf(name: string): string {
    const { top, destination } = this.extraction;
    const parts = name.split('/').filter((part) => part !== '' && part !== '.');
    const isUnderTop = !top || parts.shift() === top;
    const escapes = parts.some((part) => part === '..' || (process.platform === 'win32' && /[\\:]/.test(part)));
    if (escapes || !isUnderTop)
      throw new BerthError(`refusing to unpack ${quote(name)}: it lies outside the destination`);
    const path = join(destination, ...parts);
    if (parts.length === 0 || dirname(path) === this.lastVerified) return path;
    for (let depth = 0; depth < parts.length; depth++) {
      const parent = join(destination, ...parts.slice(0, depth));
      try {
        const stats = fs.lstatSync(systemPath(parent), { throwIfNoEntry: false });
        if (!stats) fs.mkdirSync(systemPath(parent));
        else if (!stats.isDirectory())
          throw new BerthError(`refusing to unpack ${quote(name)}: ${quote(parent)} is not a directory`);
      } catch (error) {
        throw fileError('mkdir', parent, error);
      }
    }
    this.lastVerified = dirname(path);
    return path;
  }

  /** What was there stays until its replacement is whole, and a file that is cut short is not left behind. */
  private async place(
    path: string,
    replaces: boolean,
    header: EntryHeader,
    content: Required<Entry>['content'],
  ): Promise<void> {
    const draft = replaces ? join(dirname(path), `.berth-${Math.random().toString(36).slice(2)}`) : path;
    try {
      await this.make(draft, header, content);
      if (header.type !== 'link') setAttributes(draft, header);
      if (!replaces) return;
      if (process.platform === 'win32') clearReadOnly(path);
      fs.renameSync(systemPath(draft), systemPath(path));
    } catch (error) {
      fs.rmSync(systemPath(draft), { force: true });
      throw error;
    }
    // Renaming does nothing when both names are links to one file.
    if (header.type === 'link') fs.rmSync(systemPath(draft), { force: true });
  }

  private async make(
    path: string,
    { type, linkname, devmajor, devminor }: EntryHeader,
    content: Required<Entry>['content'],
  ): Promise<void> {
    if (type === 'symlink') fs.symlinkSync(systemPath(linkname ?? ''), systemPath(path));
    else if (type === 'link') {
      const original = systemPath(this.destinationOf(linkname ?? ''));
      // Some systems would link to what a symlink points at.
      if (fs.lstatSync(original).isSymbolicLink())
        fs.symlinkSync(fs.readlinkSync(original, 'buffer'), systemPath(path));
      else fs.linkSync(original, systemPath(path));
    } else if (type === 'fifo') runTool('mkfifo', [path]);
    else if (type === 'block-device' || type === 'character-device')
      runTool('mknod', [path, type.charAt(0), String(devmajor), String(devminor)]);
    else {
      const descriptor = fs.openSync(systemPath(path), 'wx', 0o600);
      try {
        for await (const chunk of content) fs.writeFileSync(descriptor, chunk);
      } finally {
        fs.closeSync(descriptor);
      }
    }
  }
}

function symlinkFailure({ linkname }: EntryHeader, error: unknown): string {
  const lacksPrivilege = process.platform === 'win32' && errorCode(error) === 'EPERM';
  const advice = lacksPrivilege ? ' (Windows allows that in Developer Mode, or to an administrator)' : '';
  return `cannot create a symlink to ${quote(linkname ?? '')}: ${messageOf(error)}${advice}`;
}

/** Windows does not replace a read-only file. */
function clearReadOnly(path: string): void {
  if (fs.lstatSync(path).isFile()) fs.chmodSync(path, 0o666);
}

/** Node cannot make special files itself. The path is absolute, so it cannot pass for an option. */
function runTool(tool: string, args: string[]): void {
  try {
    // Node passes on only arguments that are UTF-8.
    if (args.some(hasStrayBytes))
      execFileSync('xargs', ['-0', tool], { stdio: 'pipe', input: bytesOfName(args.join('\0')) });
    else execFileSync(tool, args, { stdio: 'pipe' });
  } catch (error) {
    throw new BerthError(
      String((error as { stderr?: Buffer }).stderr ?? '').trim() || `${tool} ${args[0]}: it could not be run`,
    );
  }
}

function setAttributes(path: string, { type, mode = 0o644, mtime = new Date() }: EntryHeader): void {
  if (type !== 'symlink') fs.chmodSync(systemPath(path), mode & 0o7777);
  fs.lutimesSync(systemPath(path), mtime, mtime);
}
