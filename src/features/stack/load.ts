import { dirname } from 'node:path';
import { BerthError } from '../../base/errors.ts';
import { absolutePath } from '../../base/paths.ts';
import { readSmallFile } from '../../base/small-file.ts';
import { decodeText } from '../../base/text-file.ts';
import type { Io } from '../../cli/io.ts';
import { type ComposeFile, composeFile, LATEST_MINOR } from './format/file.ts';
import { type Notices, read } from './format/shape.ts';
import { refuseForbiddenKeys } from './format/unsupported.ts';
import { interpolate } from './interpolate.ts';
import { lossesOfMerge } from './merge-losses.ts';
import { entriesOf, follow, LocatedError, refuse, warningAt, type YamlNode } from './yaml/node.ts';

export interface LoadedFiles {
  /** The result of merging all the files. */
  content: ComposeFile;
  /** Each file as it was written, so that errors can point to a line in it. */
  sources: readonly YamlNode[];
}

interface LoadOptions {
  skipInterpolation?: boolean;
  /**
   * The first line of the error for keys that a swarm does not support. docker words it differently for each command.
   */
  forbiddenHeadline: string;
}

export function noticesOf({ stderr }: Io): Notices {
  const warn = (message: string): void => stderr.warn(message);
  return { warn, hint: (message) => stderr.isTerminal && warn(message) };
}

/** Reads Compose files, where "-" is stdin. Later files override earlier ones. Paths are relative to the first file. */
export async function loadFiles(io: Io, paths: readonly string[], options: LoadOptions): Promise<LoadedFiles> {
  const sources: YamlNode[] = [];
  for (const path of paths) sources.push(await parseFile(io, path));
  const [first] = sources;
  if (!first) throw new BerthError('Specify a Compose file (with --compose-file)');
  const directory = dirname(absolutePath(paths[0] ?? ''));
  const reading = { minor: minorOf(first), directory, env: io.env, notices: noticesOf(io) };
  const contents = sources.map((source) => {
    const minor = minorOf(source);
    if (minor !== reading.minor) {
      const mismatch = `version mismatched between two composefiles : 3.${reading.minor} and 3.${minor}`;
      throw new LocatedError(follow(source, ['version']), mismatch);
    }
    refuseForbiddenKeys(source, options.forbiddenHeadline);
    return read(composeFile, options.skipInterpolation ? source : interpolate(source, reading), reading);
  });
  const content = contents.reduce((earlier, later, at) => {
    const merged = composeFile.merge(earlier, later);
    for (const { path, message } of lossesOfMerge(earlier, later, merged)) {
      reading.notices.hint(warningAt({ ...follow(sources[at] ?? first, path), path }, message));
    }
    return merged;
  });
  return { content, sources };
}

async function parseFile(io: Io, path: string): Promise<YamlNode> {
  const [name, bytes] = path === '-' ? ['stdin', await io.stdin.readAll()] : [path, readSmallFile(path)];
  const { readYaml } = await import('./yaml/read.ts');
  const root = readYaml(decodeText(bytes, name), name);
  if (!(root.value instanceof Map)) throw new LocatedError(root, 'top-level object must be a mapping');
  return root;
}

/** A file whose version is "3", or is missing, uses the latest version. */
function minorOf(file: YamlNode): number {
  const node = entriesOf(file).get('version');
  if (!node || node.value === '' || node.value === '3') return LATEST_MINOR;
  if (typeof node.value !== 'string') refuse(node, 'must be a string');
  const minor = Number(/^3\.(0|[1-9]\d*)$/.exec(node.value)?.[1]);
  if (minor <= LATEST_MINOR) return minor;
  throw new LocatedError(node, `unsupported Compose file version: ${node.value}`);
}
