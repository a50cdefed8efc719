import { posix } from 'node:path';
import { quote } from '../../../base/text.ts';
import * as files from '../../../engine/container-files.ts';
import type { Engine } from '../../../engine/engine.ts';
import { unlessMissing } from '../../../engine/errors.ts';
import type { Container } from '../../../engine/types/container.ts';
import { DEFAULT_PATH, pathVariable } from '../search-path.ts';
import type { Explanation } from './exit-codes.ts';

/** Enough for a script's first lines, and for the name of a program's dynamic loader. */
const HEAD_BYTES = 4096;

/** The machine field of an ELF header. */
const CPUS: Record<number, string> = {
  3: '386',
  21: 'ppc64',
  22: 's390x',
  40: 'arm',
  62: 'amd64',
  183: 'arm64',
  243: 'riscv64',
};

export const CRLF_STEP = 'Save the script with LF line ends, for example with dos2unix, and then rebuild or restart.';
export const PLATFORM_STEP = "Use an image for the engine's CPU: pull or build it with --platform.";

/** Why a file is suspected: the kernel rejected its format, a shell failed while reading it, or another reason. */
export type Suspicion = 'format' | 'script' | 'other';

/** Looks at the files that a container failed to run. The container does not have to be running. */
export class ProgramFiles {
  constructor(
    private readonly engine: Engine,
    private readonly container: Container,
  ) {}

  /** Returns the path of a command's file, or undefined if the container does not have it. */
  async locate(command: string): Promise<string | undefined> {
    const { Env, WorkingDir } = this.container.Config;
    const searchPath = pathVariable(Env) ?? DEFAULT_PATH;
    for (const folder of command.includes('/') ? ['.'] : searchPath.split(':')) {
      const path = posix.resolve('/', WorkingDir ?? '', folder, command);
      const stat = await unlessMissing(files.stat(this.engine, this.container.Id, path));
      if (stat) return stat.kind === 'symlink' ? posix.resolve(posix.dirname(path), stat.linkTarget) : path;
    }
    return undefined;
  }

  /** Looks at the beginning of a file for the reason why it cannot run. */
  async findDefect(path: string, suspicion: Suspicion): Promise<Explanation | undefined> {
    const head = await this.readHead(path);
    if (head === undefined) return undefined;
    return head.startsWith('\x7fELF')
      ? this.findProgramDefect(quote(path), head, suspicion)
      : this.findScriptDefect(quote(path), head, suspicion);
  }

  private async findProgramDefect(name: string, head: string, suspicion: Suspicion): Promise<Explanation | undefined> {
    // A shell reads a program as a script only after the kernel has refused it.
    if (suspicion !== 'other') {
      const cpu = CPUS[head.charCodeAt(18) + head.charCodeAt(19)] ?? 'another CPU';
      return [`${name} is a program for ${cpu}, which the engine's host cannot run.`, PLATFORM_STEP];
    }
    const loader = /\/[\w/.-]*\/ld[\w.-]*\.so[.\d]*(?=\0)/.exec(head)?.[0];
    if (!loader || (await this.locate(loader))) return undefined;
    return [
      `${name} exists, but it needs the dynamic loader ${quote(loader)}, which the container does not have.`,
      'Use a base image with the C library that the program was built for (glibc or musl), or link it statically.',
    ];
  }

  private async findScriptDefect(name: string, head: string, suspicion: Suspicion): Promise<Explanation | undefined> {
    if (/^#![^\n]*\r/.test(head))
      return [
        `${name} has Windows line ends (CRLF), so the carriage return is read as part of its first line (#!).`,
        CRLF_STEP,
      ];
    if (suspicion === 'script' && head.includes('\r\n'))
      return [`${name} has Windows line ends (CRLF), which the shell reads as part of each command.`, CRLF_STEP];
    if (suspicion !== 'other' && /^(\xef\xbb\xbf#!|\xff\xfe|\xfe\xff)/.test(head))
      return [
        `${name} begins with a byte-order mark, which hides its #! line.`,
        'Save the script as UTF-8 without a byte-order mark.',
      ];
    const interpreter = /^#![ \t]*(\/[!-~]+)(?=\s|$)/.exec(head)?.[1];
    if (interpreter && !(await this.locate(interpreter)))
      return [
        `The first line (#!) of ${name} names the interpreter ${quote(interpreter)}, which the container does not have.`,
        'Install that interpreter in the image, or name one that the image has, such as /bin/sh.',
      ];
    if (suspicion !== 'format' || head.startsWith('#!')) return undefined;
    if (head === '') return [`${name} is empty.`, 'Check how the file was copied or mounted.'];
    if (head.includes('\0'))
      return [`${name} is not a Linux program.`, 'Build it for Linux, and not for macOS or Windows.'];
    return [`${name} does not begin with a #! line that names its interpreter.`, 'Make #!/bin/sh its very first line.'];
  }

  /** Reads the beginning of a file as Latin-1. Returns undefined if it is not a regular file. */
  private async readHead(path: string): Promise<string | undefined> {
    const { unpackEntries } = await import('../../../archive/unpack.ts');
    const reply = await unlessMissing(files.get(this.engine, this.container.Id, path));
    if (!reply) return undefined;
    try {
      for await (const { header, content } of unpackEntries(reply.archive)) {
        if (header.type !== 'file') break;
        let head = '';
        for await (const chunk of content) {
          head += chunk.toString('latin1', 0, HEAD_BYTES);
          if (head.length >= HEAD_BYTES) break;
        }
        return head;
      }
      return undefined;
    } finally {
      reply.archive.cancel();
    }
  }
}
