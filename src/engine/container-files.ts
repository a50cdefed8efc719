import { BerthError } from '../base/errors.ts';
import type { Body } from './body.ts';
import { type Call, route } from './call.ts';
import type { Engine } from './engine.ts';
import { gatherArchive } from './gather.ts';
import { parseReply } from './json-lines.ts';
import type { Reply } from './transport.ts';

export interface PathStat {
  /** A FIFO or a socket counts as a file. */
  kind: 'directory' | 'symlink' | 'file' | 'device';
  /** An absolute path, with every symlink resolved. */
  linkTarget: string;
  size: number;
  /** RFC 3339, with as many decimals as the time has. */
  mtime: string;
}

/** Bits of Go's os.FileMode. */
const [DIRECTORY, SYMLINK, DEVICE] = [0x8000_0000, 0x0800_0000, 0x0400_0000];

function readStat({ headers }: Reply): PathStat {
  const header = headers.get('x-docker-container-path-stat');
  if (!header) throw new BerthError('malformed reply: the engine did not describe the path');
  const { mode, linkTarget, size, mtime } = parseReply<Omit<PathStat, 'kind'> & { mode: number }>(
    Buffer.from(header, 'base64').toString(),
    'the path',
  );
  return {
    kind: mode & DIRECTORY ? 'directory' : mode & SYMLINK ? 'symlink' : mode & DEVICE ? 'device' : 'file',
    linkTarget,
    size,
    mtime,
  };
}

export async function stat(engine: Engine, container: string, path: string): Promise<PathStat> {
  return readStat(
    await engine.open({ method: 'HEAD', path: route`/containers/${container}/archive`, pace: 'slow', query: { path } }),
  );
}

export async function get(engine: Engine, container: string, path: string): Promise<{ stat: PathStat; archive: Body }> {
  const reply = await engine.open({
    method: 'GET',
    path: route`/containers/${container}/archive`,
    pace: 'stream',
    query: { path },
  });
  return { stat: readStat(reply), archive: gatherArchive(reply.body, engine.endpoint) };
}

export async function exportAll(engine: Engine, container: string): Promise<Body> {
  const { body } = await engine.open({ method: 'GET', path: route`/containers/${container}/export`, pace: 'stream' });
  return gatherArchive(body, engine.endpoint);
}

/**
 * Unpacks an archive into a directory of the container. `copyUIDGID` makes the container's user the owner of the files.
 * It defaults to false on Docker, and to true on Podman.
 */
export function put(
  engine: Engine,
  container: string,
  path: string,
  upload: Call['upload'],
  copyUIDGID?: boolean,
): Promise<void> {
  const query = { path, noOverwriteDirNonDir: true, copyUIDGID: copyUIDGID?.toString() };
  return engine.send({ method: 'PUT', path: route`/containers/${container}/archive`, pace: 'stream', query, upload });
}
