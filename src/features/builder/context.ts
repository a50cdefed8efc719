import { existsSync, mkdtempSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { attempt, BerthError, withPrefix } from '../../base/errors.ts';
import { quote } from '../../base/text.ts';
import type { Io } from '../../cli/io.ts';
import { directoryContext } from './directory.ts';
import { download } from './download.ts';
import { cloneContext, isGitAddress } from './git.ts';
import { streamContext } from './stream.ts';

export interface BuildContext {
  archive: AsyncIterable<Buffer>;
  /** Its name in the archive. Undefined leaves it to the engine, which looks for "Dockerfile". */
  dockerfile?: string;
}

/** Runs `build` with the context that `source` names: a directory, stdin, a Git repository or a URL. */
export async function withBuildContext(
  io: Io,
  source: string,
  file: string | undefined,
  build: (context: BuildContext) => Promise<void>,
): Promise<void> {
  if (source === '-' && file === '-')
    throw new BerthError("invalid argument: can't use stdin for both build context and dockerfile");
  const piped = file === '-' ? await io.stdin.readAll() : undefined;
  const preparing = (step: () => BuildContext): BuildContext => withPrefix('unable to prepare context', step);
  if (source === '-') return build(await streamContext(io.stdin.chunks(), file));
  if (existsSync(source) && statSync(source).isDirectory())
    return build(preparing(() => directoryContext(source, piped ?? (file && resolve(file)))));
  if (isGitAddress(source)) {
    const folder = attempt('mkdir', tmpdir(), () => mkdtempSync(join(tmpdir(), 'berth-build-')));
    try {
      const root = await cloneContext(source, folder, io.signal);
      return await build(preparing(() => directoryContext(root, piped ?? (file && join(root, file)))));
    } finally {
      rmSync(folder, { recursive: true, force: true });
    }
  }
  if (/^https?:\/\//.test(source)) return build(await streamContext(await download(source, io.signal), piped ?? file));
  throw new BerthError(
    `unable to prepare context: ${existsSync(source) ? `context must be a directory: ${source}` : `path ${quote(source)} not found`}`,
  );
}
