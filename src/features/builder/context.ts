import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { attempt, BerthError, prefixed } from '../../base/errors.ts';
import { absolutePath, realPath } from '../../base/paths.ts';
import { quote } from '../../base/text.ts';
import type { Io } from '../../cli/io.ts';
import type { BuildContext } from './contents.ts';
import { confine, directoryContext, locateContext } from './directory.ts';
import { download } from './download.ts';
import { cloneContext, isGitAddress } from './git.ts';
import { streamContext } from './stream.ts';

/** Runs `use` with the context that `source` names: a directory, stdin, a Git repository or a URL. */
export async function withBuildContext(
  io: Io,
  source: string,
  file: string | undefined,
  use: (context: BuildContext) => Promise<void>,
): Promise<void> {
  if (source === '-' && file === '-')
    throw new BerthError("invalid argument: can't use stdin for both build context and dockerfile");
  const piped = file === '-' ? await io.stdin.readAll() : undefined;
  if (source === '-') return use(await withContextError(() => streamContext(io.stdin.chunks(), file)));
  if (existsSync(source)) {
    const directory = await withContextError(() =>
      locateContext(absolutePath(source), piped ?? (file && absolutePath(file))),
    );
    return use(await directoryContext(directory, io.signal));
  }
  if (isGitAddress(source)) {
    const folder = realPath(attempt('mkdir', tmpdir(), () => mkdtempSync(join(tmpdir(), 'berth-build-'))));
    try {
      const directory = await withContextError(async () => {
        const located = locateContext(await cloneContext(io, source, folder), piped ?? file);
        confine(located, folder, file);
        return located;
      });
      return await use(await directoryContext(directory, io.signal));
    } finally {
      rmSync(folder, { recursive: true, force: true });
    }
  }
  if (!/^https?:\/\//.test(source)) throw new BerthError(`unable to prepare context: path ${quote(source)} not found`);
  return use(await withContextError(async () => streamContext(await download(io, source), piped ?? file)));
}

async function withContextError<T>(step: () => T | Promise<T>): Promise<T> {
  try {
    return await step();
  } catch (error) {
    throw error instanceof BerthError ? prefixed('unable to prepare context', error) : error;
  }
}
