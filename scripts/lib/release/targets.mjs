import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { root } from '../setup.mjs';

export const { version: VERSION, description: DESCRIPTION } = JSON.parse(
  readFileSync(join(root, 'package.json'), 'utf8'),
);

export const RELEASE_FOLDER = join(root, 'dist/release');

/** `stem` is the name of the top folder inside `archive`. */
function target(name, platform, arch, debianArch) {
  const stem = `berth-${VERSION}-${name}`;
  const archive = `${stem}.${platform === 'win32' ? 'zip' : 'tar.xz'}`;
  return { name, platform, arch, debianArch, stem, archive, deb: debianArch && `berth_${VERSION}_${debianArch}.deb` };
}

const TARGETS = [
  target('linux-x64', 'linux', 'x64', 'amd64'),
  target('linux-arm64', 'linux', 'arm64', 'arm64'),
  target('windows-x64', 'win32', 'x64'),
];

/** Returns the targets with these names, or all targets if no name is given. */
export function chooseTargets(names) {
  const known = TARGETS.map(({ name }) => name);
  const unknown = names.find((name) => !known.includes(name));
  if (unknown !== undefined) throw new Error(`unknown target "${unknown}": choose from ${known.join(', ')}`);
  return TARGETS.filter(({ name }) => names.length === 0 || names.includes(name));
}

export function filesOf({ archive, deb }) {
  return deb ? [archive, deb] : [archive];
}
