import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Environment } from '../../base/environment.ts';
import { attempt } from '../../base/errors.ts';

/** The paths are passed in variables, because cmd.exe reads a batch file in the console's code page. */
const SHIM = '@"%BERTH_SHIM_NODE%" "%BERTH_SHIM_SCRIPT%" %*\r\n';

/**
 * Returns the variables that tell a plugin how to run berth. Windows cannot start the launcher, which is a script.
 * There the plugin gets a temporary batch file, which exists until `release` is called.
 */
export function ownCommand(executable: string): { env: Environment; release(): void } {
  if (process.platform !== 'win32' || !/\.cjs$/i.test(executable))
    return { env: { DOCKER_CLI_PLUGIN_ORIGINAL_CLI_COMMAND: executable }, release: () => {} };
  const folder = attempt('mkdir', tmpdir(), () => mkdtempSync(join(tmpdir(), 'berth-plugin-')));
  const shim = join(folder, 'berth.cmd');
  attempt('write', shim, () => writeFileSync(shim, SHIM));
  return {
    env: {
      DOCKER_CLI_PLUGIN_ORIGINAL_CLI_COMMAND: shim,
      BERTH_SHIM_NODE: process.execPath,
      BERTH_SHIM_SCRIPT: executable,
    },
    release: () => rmSync(folder, { recursive: true, force: true }),
  };
}
