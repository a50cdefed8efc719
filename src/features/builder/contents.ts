import { randomBytes } from 'node:crypto';
import { hasContent, type TarEntries, type TarEntry } from '../../archive/entry.ts';
import { memoryEntry } from '../../archive/pack.ts';
import { readWhole } from '../../base/small-file.ts';
import { decodeText } from '../../base/text-file.ts';

export const IGNORE_FILE = '.dockerignore';

/** A build context. It can be read once, either as entries or as a packed archive. */
export interface BuildContext {
  entries(): TarEntries;
  /** The user's own archive, which is sent as it is. */
  packed?: AsyncIterable<Buffer>;
  /** The Dockerfile's name in the archive. If it is undefined, the engine looks for "Dockerfile". */
  dockerfile?: string;
}

/**
 * The engine also reads .dockerignore, to decide whether to hide the Dockerfile. It supports only UTF-8 with LF line
 * endings.
 */
export function rulesForEngine(written: Buffer): Buffer {
  const text = decodeText(written, IGNORE_FILE, { ignoresLine: () => true });
  return text === written.toString().replace(/^\ufeff/, '') ? written : Buffer.from(text);
}

export function withContent({ header }: TarEntry, content: Buffer): TarEntry {
  return { header: { ...header, type: 'file', linkname: undefined, size: content.length }, content: [content] };
}

/**
 * Adds a Dockerfile under a unique name, and lists that name in .dockerignore so that the engine keeps it out of COPY.
 */
export function withOutsideDockerfile(original: TarEntries, content: Buffer): BuildContext {
  const dockerfile = `.dockerfile.${randomBytes(10).toString('hex')}`;
  async function* entries(): AsyncGenerator<TarEntry> {
    let rules: Buffer = Buffer.from(IGNORE_FILE);
    let ignoreFile = memoryEntry(IGNORE_FILE, rules);
    for await (const entry of original) {
      if (entry.header.name.replace(/^\.\//, '') !== IGNORE_FILE || !hasContent(entry.header)) yield entry;
      else [ignoreFile, rules] = [entry, rulesForEngine(await readWhole(entry.content ?? [], IGNORE_FILE))];
    }
    yield memoryEntry(dockerfile, content);
    yield withContent(ignoreFile, Buffer.concat([rules, Buffer.from(`\n${dockerfile}\n`)]));
  }
  return { entries, dockerfile };
}
