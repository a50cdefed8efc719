import { join } from 'node:path';
import type { Environment } from '../base/environment.ts';

/** Where the settings are when --config does not say. */
export function defaultConfigDirectory(env: Environment): string {
  return env.DOCKER_CONFIG || join(homeDirectory(env), '.docker');
}

/** node:os is loaded only when the variable is missing, since every command comes through here. */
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
