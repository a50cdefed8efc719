import { once } from 'node:events';
import type { Readable } from 'node:stream';
import { promisify } from 'node:util';
import { type Entry, fromBuffer, type Options, type ZipFile } from 'yauzl';
import { BerthError, messageOf } from '../../base/errors.ts';
import { describeLimit, limits } from '../../base/limits.ts';
import { readWhole } from '../../base/small-file.ts';

/** The regular files of a small zip archive, by name. */
export async function readZip(archive: Buffer): Promise<Map<string, Buffer>> {
  try {
    const zip = await promisify<Buffer, Options, ZipFile>(fromBuffer)(archive, { strictFileNames: true });
    const entries: Entry[] = [];
    zip.on('entry', (entry: Entry) => isRegular(entry) && entries.push(entry));
    await once(zip, 'end');
    // Checking the declared sizes is enough, because reading an entry fails if it is larger than declared.
    if (entries.reduce((sum, entry) => sum + entry.uncompressedSize, 0) > limits.textFileBytes) {
      throw new BerthError(`it holds more than ${describeLimit(limits.textFileBytes)}`);
    }
    const open = promisify<Entry, Readable>(zip.openReadStream.bind(zip));
    const files = new Map<string, Buffer>();
    for (const entry of entries) files.set(entry.fileName, await readWhole(await open(entry), entry.fileName));
    return files;
  } catch (error) {
    throw new BerthError(`invalid context: cannot read the zip file: ${messageOf(error)}`);
  }
}

/** An archive made on Unix has each file's mode in the upper half of its attributes. */
function isRegular({ fileName, externalFileAttributes }: Entry): boolean {
  const type = (externalFileAttributes >>> 16) & 0o170000;
  return !fileName.endsWith('/') && (type === 0 || type === 0o100000);
}
