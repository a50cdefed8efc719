import { existsSync, realpathSync } from 'node:fs';
import { isAbsolute, join, relative, sep } from 'node:path';
import { IgnoreRules } from '../../archive/dockerignore.ts';
import { type Entry, memoryEntry, packEntries, treeEntries } from '../../archive/pack.ts';
import { attempt, withPrefix } from '../../base/errors.ts';
import { readSmallFile, readWhole } from '../../base/small-file.ts';
import { decodeText } from '../../base/text-file.ts';

const IGNORE_FILE = '.dockerignore';

/** `dockerfile` is an absolute path, or the content of one that has no path. */
export function directoryContext(
  directory: string,
  dockerfile: string | Buffer | undefined,
): { archive: AsyncIterable<Buffer>; dockerfile: string } {
  const root = attempt('lstat', directory, () => realpathSync(directory));
  const ignorePath = join(root, IGNORE_FILE);
  const written = existsSync(ignorePath) ? readSmallFile(ignorePath) : undefined;
  const ignoreText = written ? decodeText(written, ignorePath, { ignoresLine: (line) => line.startsWith('#') }) : '';
  const rules = new IgnoreRules(ignoreText);
  const located = Buffer.isBuffer(dockerfile) ? dockerfile : locateDockerfile(root, dockerfile);
  rules.keep(IGNORE_FILE);
  if (typeof located === 'string') rules.keep(located);

  const entries = treeEntries(root, '', { select: (name) => rules.select(name), ownedByRoot: true });
  if (typeof located !== 'string') return withOutsideDockerfile(entries, located);
  // The engine reads the file too, to learn whether to hide the Dockerfile, and knows only UTF-8.
  const isWide = written && (written[0] === 0xff || written[0] === 0xfe);
  const recoded = function* (): Generator<Entry> {
    for (const entry of entries)
      yield isWide && entry.header.name === IGNORE_FILE
        ? memoryEntry(IGNORE_FILE, Buffer.from(ignoreText), 0o644)
        : entry;
  };
  return { archive: packEntries(recoded()), dockerfile: located };
}

/** Its name within the context, or its content when it lies outside. */
function locateDockerfile(root: string, given: string | undefined): string | Buffer {
  const lowerCase = join(root, 'dockerfile');
  const standard = join(root, 'Dockerfile');
  const path = given || (!existsSync(standard) && existsSync(lowerCase) ? lowerCase : standard);
  const real = withPrefix('unable to evaluate symlinks in Dockerfile path', () =>
    attempt('lstat', path, () => realpathSync.native(path)),
  );
  const name = relative(root, real);
  return name.startsWith(`..${sep}`) || isAbsolute(name) ? readSmallFile(real) : name.replaceAll(sep, '/');
}

/** Adds a Dockerfile under a name of its own, which .dockerignore then lists, so that the engine keeps it out of COPY. */
export function withOutsideDockerfile(
  entries: Iterable<Entry> | AsyncIterable<Entry>,
  content: Buffer,
): { archive: AsyncIterable<Buffer>; dockerfile: string } {
  const dockerfile = `.dockerfile.${Math.random().toString(36).slice(2)}`;
  const extended = async function* (): AsyncGenerator<Entry> {
    let rules = IGNORE_FILE;
    for await (const entry of entries) {
      if (entry.header.name.replace(/^\.\//, '') !== IGNORE_FILE || entry.header.type !== 'file') yield entry;
      else
        rules = decodeText(await readWhole(entry.content ?? [], IGNORE_FILE), IGNORE_FILE, { ignoresLine: () => true });
    }
    yield memoryEntry(dockerfile, content);
    yield memoryEntry(IGNORE_FILE, Buffer.from(`${rules}\n${dockerfile}\n`), 0o644);
  };
  return { archive: packEntries(extended()), dockerfile };
}
