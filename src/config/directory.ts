import { join } from 'node:path';
import type { Environment } from '../base/environment.ts';

/** The configuration directory to use when --config is not given. */
export function defaultConfigDirectory(env: Environment): string {
  return env.DOCKER_CONFIG || join(homeDirectory(env), '.docker');
}

/** Every command calls this, so node:os is loaded only when the variable is missing. */
function homeDirectory(env: Environment): string {
  try {
    return (
      (process.platform === 'win32' ? env.USERPROFILE : env.HOME) ||
      process.getBuiltinModule('node:os').userInfo().homedir
    );
  } catch {
    // A user with no passwd entry has no home, and docker then looks in the working directory.
    return '';
  }
}
