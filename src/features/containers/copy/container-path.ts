import { posix } from 'node:path';
import type { Engine } from '../../../engine/engine.ts';

/** A path in a container. In a Windows container it may have a drive and backslashes, which are preserved. */
export class ContainerPath {
  /** Without the drive, and with slashes. */
  readonly slashed: string;
  private readonly drive: string;
  private readonly separator: string;

  constructor(text: string, isWindows: boolean) {
    this.drive = (isWindows && /^[a-z]:/i.exec(text)?.[0]) || '';
    this.separator = isWindows && text.includes('\\') ? '\\' : '/';
    this.slashed = text.slice(this.drive.length).replaceAll(this.separator, '/');
  }

  /** Asks the engine for its operating system only if that affects the result. */
  static async on(engine: Engine, text: string): Promise<ContainerPath> {
    return new ContainerPath(withSlashesOnWindows(text), /[\\:]/.test(text) && (await engine.ping()).os === 'windows');
  }

  get absolute(): string {
    return this.spell(this.rooted);
  }

  get parent(): string {
    return this.spell(posix.dirname(this.rooted));
  }

  get name(): string {
    return posix.basename(this.rooted);
  }

  /** Resolves the target of a symlink at this path. */
  follow(target: ContainerPath): string {
    if (target.drive) return target.absolute;
    return this.spell(posix.resolve('/', posix.dirname(this.slashed), target.slashed));
  }

  private get rooted(): string {
    return posix.resolve('/', this.slashed);
  }

  private spell(slashed: string): string {
    return this.drive + slashed.replaceAll('/', this.separator);
  }
}

/** As in docker, a Windows user may write backslashes in any container's path. */
export function withSlashesOnWindows(path: string): string {
  return process.platform === 'win32' ? path.replaceAll('\\', '/') : path;
}
