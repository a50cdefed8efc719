// Packs what contents.mjs describes into release files. Their owners, modes, order and times do not depend on the host.
import {
  chmodSync,
  copyFileSync,
  lutimesSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { run } from './tools.mjs';

/** Writes the contents into a new folder under `work`. Returns that folder and the sorted paths in it. */
function stage(contents, { work, date }) {
  const folder = mkdtempSync(join(work, 'stage-'));
  chmodSync(folder, 0o755);
  for (const [name, entry] of Object.entries(contents)) {
    const path = join(folder, name);
    mkdirSync(dirname(path), { recursive: true });
    if (entry.linksTo) symlinkSync(entry.linksTo, path);
    else if (entry.executable) {
      copyFileSync(entry.executable, path);
      chmodSync(path, 0o755);
    } else writeFileSync(path, entry);
  }
  const paths = readdirSync(folder, { recursive: true }).sort();
  for (const path of ['.', ...paths]) lutimesSync(join(folder, path), date, date);
  return { folder, paths };
}

async function packTar({ folder, paths }, output, { level }) {
  const options = ['--create', '--owner=0', '--group=0', '--numeric-owner', '--no-recursion', '--xz'];
  await run('tar', [...options, '--file', output, ...paths], { cwd: folder, env: { XZ_OPT: `-${level} -T1` } });
}

async function packZip({ folder, paths }, output, { level }) {
  await run('zip', ['-q', '-X', `-${level}`, output, ...paths], { cwd: folder, env: { TZ: 'UTC' } });
}

async function packDeb({ folder }, output, { level, date }) {
  const env = { SOURCE_DATE_EPOCH: String(date.getTime() / 1000), DPKG_DEB_THREADS_MAX: '1' };
  await run('dpkg-deb', ['--root-owner-group', '-Zxz', `-z${level}`, '--build', folder, output], { env });
}

const PACKERS = { '.tar.xz': packTar, '.zip': packZip, '.deb': packDeb };

/**
 * The output's extension chooses the format. `settings` has a scratch folder `work`, the files' `date`, and a
 * compression `level`.
 */
export function pack(contents, output, settings) {
  const [, packer] = Object.entries(PACKERS).find(([ending]) => output.endsWith(ending));
  return packer(stage(contents, settings), output, settings);
}
