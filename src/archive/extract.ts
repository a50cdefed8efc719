import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { BerthError, errorCode, fileError, messageOf } from '../base/errors.ts';
import { bytesOfName, hasStrayBytes, systemPath } from '../base/raw-names.ts';
import { quote } from '../base/text.ts';
import type { EntryHeader, TarEntry } from './entry.ts';
import { unpackEntries } from './unpack.ts';
import { obstacleOnWindows } from './windows-limits.ts';

export interface Extraction {
  /** The name of the archive's top entry. It is "" if the archive holds only a directory's contents. */
  top: string;
  /** The path that the top entry is extracted to. Nothing outside this path is ever modified. */
  destination: string;
  /** Called for each extended attribute of an entry. Node cannot set them, so they are dropped. */
  onDroppedAttribute?(path: string, attribute: string): void;
  /**
   * Called for each entry that this system cannot create. Extraction continues. Without it, such an entry is an error.
   */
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
 * Four rules keep extraction inside the destination. Every name must be under the top entry. Every parent must be a
 * real directory, not a symlink. A directory is never replaced. An existing file is replaced, and never written
 * through.
 */
class Extractor {
  /**
   * The directories that we are currently inside. Their mode and time are set when we leave them, after they are
   * filled.
   */
  private readonly open: { path: string; header: EntryHeader }[] = [];
  private lastVerified: string | undefined;
  private readonly skipped = new Set<string>();

  constructor(private readonly extraction: Extraction) {}

  async add({ header, content }: Required<TarEntry>): Promise<void> {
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
      // An existing directory that only receives another directory's contents keeps its own mode.
      if (!existing || this.extraction.top || path !== this.extraction.destination) this.open.push({ path, header });
    } catch (error) {
      // Windows requires a privilege for symlinks, and some file systems do not support them.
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

  /** Sets the attributes of the open directories that do not contain `next`. */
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

  /** An existing file stays until its replacement is complete, and a partly written file is removed. */
  private async place(
    path: string,
    replaces: boolean,
    header: EntryHeader,
    content: Required<TarEntry>['content'],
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
    // A rename does nothing if both names are hard links to the same file, so the temporary name may remain.
    if (header.type === 'link') fs.rmSync(systemPath(draft), { force: true });
  }

  private async make(
    path: string,
    { type, linkname, devmajor, devminor }: EntryHeader,
    content: Required<TarEntry>['content'],
  ): Promise<void> {
    if (type === 'symlink') fs.symlinkSync(systemPath(linkname ?? ''), systemPath(path));
    else if (type === 'link') {
      const original = systemPath(this.destinationOf(linkname ?? ''));
      // On some systems, a hard link to a symlink would link to the symlink's target.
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

/** Node cannot create special files itself. The path is absolute, so the tool cannot mistake it for an option. */
function runTool(tool: string, args: string[]): void {
  try {
    // Node can pass only UTF-8 arguments, so other names go through xargs.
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
