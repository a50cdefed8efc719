import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { findProgram } from '../embedded-node.mjs';

/** Resolves to the program's stdout. `env` is added to this process's environment. */
export async function run(program, args, { cwd, env } = {}) {
  return (await promisify(execFile)(program, args, { cwd, env: { ...process.env, ...env } })).stdout;
}

/**
 * Throws if a program is missing that is needed to pack or unpack these targets. The error names its Debian package.
 */
export function requireTools(targets) {
  const needs = { linux: { tar: 'tar', xz: 'xz-utils', 'dpkg-deb': 'dpkg' }, win32: { zip: 'zip', unzip: 'unzip' } };
  const tools = Object.entries(Object.assign({}, ...targets.map(({ platform }) => needs[platform])));
  if (process.platform !== 'linux') throw new Error('a release is made on Linux; here, use "npm run build:binary"');
  const missing = tools.filter(([program]) => !findProgram(program)).map(([, name]) => name);
  if (missing.length > 0) throw new Error(`a release needs these packages: ${missing.join(' ')}`);
}
