import { lstatSync, statSync } from 'node:fs';
import { join, relative, resolve, sep } from 'node:path';
import { IgnoreRules } from '../../archive/dockerignore.ts';
import type { TarEntry } from '../../archive/entry.ts';
import { treeEntries } from '../../archive/tree.ts';
import { attempt, BerthError, prefixed, withPrefix } from '../../base/errors.ts';
import { readChunks } from '../../base/file-streams.ts';
import { isWithin, realPath, statIfPresent } from '../../base/paths.ts';
import { hasStrayBytes, systemPath } from '../../base/raw-names.ts';
import { readWhole } from '../../base/small-file.ts';
import { decodeText } from '../../base/text-file.ts';
import { type BuildContext, IGNORE_FILE, rulesForEngine, withContent, withOutsideDockerfile } from './contents.ts';

/** A directory to build from. Symlinks in both paths have been resolved. */
export interface ContextDirectory {
  root: string;
  /** The Dockerfile's path, or its content if it has no path. */
  dockerfile: string | Buffer;
}

/** `dockerfile` is either a path or the file's content. A relative path starts from the directory. */
export function locateContext(directory: string, dockerfile: string | Buffer | undefined): ContextDirectory {
  const root = withPrefix('unable to evaluate symlinks in context path', () => realPath(directory));
  if (!statIfPresent(root)?.isDirectory()) throw new BerthError(`context must be a directory: ${root}`);
  if (Buffer.isBuffer(dockerfile)) return { root, dockerfile };
  const isPresent = (name: string): boolean =>
    attempt('lstat', join(root, name), () =>
      Boolean(lstatSync(systemPath(join(root, name)), { throwIfNoEntry: false })),
    );
  return withPrefix('unable to evaluate symlinks in Dockerfile path', () => {
    const name = dockerfile || (['Dockerfile', 'dockerfile'].find(isPresent) ?? 'Dockerfile');
    return { root, dockerfile: realPath(resolve(root, name)) };
  });
}

/** A cloned repository is untrusted, so the two files that we read ourselves must not link to the user's own files. */
export function confine({ root, dockerfile }: ContextDirectory, repository: string, givenDockerfile = ''): void {
  if (typeof dockerfile === 'string' && !isWithin(root, dockerfile))
    throw new BerthError(`the Dockerfile (${givenDockerfile}) must be within the build context`);
  const ignorePath = join(root, IGNORE_FILE);
  if (statIfPresent(ignorePath) && !isWithin(repository, realPath(ignorePath)))
    throw new BerthError(`${IGNORE_FILE} must be within the repository`);
}

export async function directoryContext(
  { root, dockerfile }: ContextDirectory,
  signal: AbortSignal,
): Promise<BuildContext> {
  const read = (path: string): Promise<Buffer> => readWhole(readChunks(path, signal), path);
  const ignorePath = join(root, IGNORE_FILE);
  // If the file exists but cannot be read, the build must fail. Otherwise the ignored files would be sent.
  const hasRules = attempt('open', ignorePath, () => statSync(systemPath(ignorePath), { throwIfNoEntry: false }));
  const written = hasRules ? await read(ignorePath).catch(unreadableRules) : Buffer.alloc(0);
  const rules = new IgnoreRules(decodeText(written, ignorePath, { ignoresLine: (line) => line.startsWith('#') }));
  rules.keep(IGNORE_FILE);

  const recoded = rulesForEngine(written);
  function* entries(): Generator<TarEntry> {
    for (const entry of treeEntries(root, '', { select: (name) => rules.select(name), ownedByRoot: true, denied }))
      yield recoded !== written && entry.header.name === IGNORE_FILE ? withContent(entry, recoded) : entry;
  }
  if (Buffer.isBuffer(dockerfile)) return withOutsideDockerfile(entries(), dockerfile);
  const name = relative(root, dockerfile).replaceAll(sep, '/');
  // The request can only name a file whose name is valid UTF-8.
  if (!isWithin(root, dockerfile) || hasStrayBytes(name))
    return withOutsideDockerfile(entries(), await read(dockerfile));
  rules.keep(name);
  return { entries, dockerfile: name };
}

function unreadableRules(error: unknown): never {
  throw prefixed(`error reading ${IGNORE_FILE}`, error);
}

function denied(path: string, kind: 'file' | 'directory'): BerthError {
  return new BerthError(
    `error checking context: ${kind === 'file' ? 'no permission to read from' : "can't stat"} '${path}'`,
  );
}
