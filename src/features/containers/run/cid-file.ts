import { closeSync, openSync, rmSync, writeSync } from 'node:fs';
import { BerthError, errorCode, messageOf } from '../../../base/errors.ts';

/** Creates the file before `create` runs, so that two runs cannot share it. Removes it again if `create` fails. */
export async function withCidFile(path: string | undefined, create: () => Promise<string>): Promise<string> {
  if (!path) return create();
  const descriptor = createExclusively(path);
  let id: string | undefined;
  try {
    id = await create();
    writeSync(descriptor, id);
    closeSync(descriptor);
    return id;
  } catch (error) {
    closeSync(descriptor);
    rmSync(path, { force: true });
    throw id ? new BerthError(`failed to write the ID of container ${id} to ${path}: ${messageOf(error)}`) : error;
  }
}

function createExclusively(path: string): number {
  try {
    return openSync(path, 'wx');
  } catch (error) {
    if (errorCode(error) === 'EEXIST') {
      throw new BerthError(`container ID file found, make sure the other container isn't running or delete ${path}`);
    }
    throw new BerthError(`failed to create the container ID file: open ${path}: ${messageOf(error)}`);
  }
}
