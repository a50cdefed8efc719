import { posix } from 'node:path';
import type { EntryHeader } from '../../archive/entry.ts';
import { packEntries } from '../../archive/pack.ts';
import { unpackEntries } from '../../archive/unpack.ts';
import * as files from '../../engine/container-files.ts';
import * as containers from '../../engine/containers.ts';
import type { Engine } from '../../engine/engine.ts';
import { unlessRefused } from '../../engine/errors.ts';
import type { Container } from '../../engine/types/container.ts';

/**
 * Compose copies inline configs, and secrets from the environment, into a container. The record does not show them.
 * They are told from what the program wrote by their time: a tar archive carries whole seconds, and a write does not.
 */

const LARGEST_FILE_BYTES = 1024 * 1024;
/** Each file costs a call, and a program may have written thousands. */
const MOST_FILES_CHECKED = 20;
const UNLIKELY_PATH = /^\/(tmp|var\/(cache|log|tmp))\/|\/(\.cache|__pycache__|node_modules)\/|\.(pid|lock|log|sock)$/;
const LIKELY_PATH = /^\/[^/]+$|conf|\.(cfg|cnf|env|ini|json|toml|xml|ya?ml)$|Caddyfile|Corefile/;

export interface CopiedFile {
  path: string;
  header: EntryHeader;
  content: Buffer;
}

/** The most likely first: secrets, names that configuration has, and files in a directory where little else changed. */
function byLikelihood(paths: readonly string[]): string[] {
  const crowds = new Map<string, number>();
  for (const path of paths) crowds.set(posix.dirname(path), (crowds.get(posix.dirname(path)) ?? 0) + 1);
  const kindOf = (path: string): number => (UNLIKELY_PATH.test(path) ? 2 : LIKELY_PATH.test(path) ? 0 : 1);
  const crowdOf = (path: string): number => crowds.get(posix.dirname(path)) ?? 0;
  return paths.toSorted((a, b) => kindOf(a) - kindOf(b) || crowdOf(a) - crowdOf(b));
}

/** Reads the files that Compose copied in. `written` are all that the container has outside its volumes. */
export async function readComposeFiles(
  engine: Engine,
  { Id, Created }: Container,
  written: readonly string[],
): Promise<CopiedFile[]> {
  const found: CopiedFile[] = [];
  let misses = 0;
  const secrets = written.filter((path) => path.startsWith('/run/secrets/'));
  for (const path of [...secrets, ...byLikelihood(written.filter((other) => !secrets.includes(other)))]) {
    const stat = await unlessRefused(files.stat(engine, Id, path));
    const isCopied =
      stat?.kind === 'file' &&
      stat.size <= LARGEST_FILE_BYTES &&
      !stat.mtime.includes('.') &&
      Date.parse(stat.mtime) >= Date.parse(Created) - 1000;
    if (isCopied) found.push(...(await readFile(engine, Id, path)));
    else if (++misses >= MOST_FILES_CHECKED && !LIKELY_PATH.test(path)) break;
  }
  return found;
}

async function readFile(engine: Engine, id: string, path: string): Promise<CopiedFile[]> {
  const found: CopiedFile[] = [];
  for await (const { header, content } of unpackEntries((await files.get(engine, id, path)).archive)) {
    const pieces: Buffer[] = [];
    for await (const piece of content) pieces.push(piece);
    if (header.type === 'file') found.push({ path, header, content: Buffer.concat(pieces) });
  }
  return found;
}

/** The files get the new container's time, so that they are recognised at its next upgrade too. */
export async function writeComposeFiles(engine: Engine, id: string, copied: readonly CopiedFile[]): Promise<void> {
  if (copied.length === 0) return;
  const mtime = new Date(Math.floor(Date.parse((await containers.inspect(engine, id)).Created) / 1000) * 1000);
  const entries = copied.map(({ path, header: { mode, uid, gid }, content }) => ({
    header: { name: path.slice(1), size: content.length, mode, uid, gid, mtime },
    content: [content],
  }));
  await files.put(engine, id, '/', packEntries(entries), false);
}
