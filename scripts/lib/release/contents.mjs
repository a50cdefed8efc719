// Describes the contents of each release file. Each path maps to a file's content, `{ executable: PATH }` or `{
// linksTo: TARGET }`.
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { executableName } from '../embedded-node.mjs';
import { root } from '../setup.mjs';
import { DESCRIPTION, VERSION } from './targets.mjs';

const fromCheckout = (path) => readFileSync(join(root, path));

function under(folder, files) {
  return Object.fromEntries(Object.entries(files).map(([path, entry]) => [`${folder}/${path}`, entry]));
}

function documents(notices) {
  const pages = readdirSync(join(root, 'docs'));
  const paths = ['README.md', ...pages.map((name) => `docs/${name}`)];
  return { 'THIRD-PARTY-NOTICES.txt': notices, ...Object.fromEntries(paths.map((path) => [path, fromCheckout(path)])) };
}

/** The files that are installed under /usr or /usr/local. The folder for zsh's completions differs between the two. */
function unixTree({ binary, notices, manPages }, zshFolder) {
  const compressed = Object.entries(manPages).map(([name, text]) => [`${name}.gz`, gzipSync(text, { level: 9 })]);
  return {
    'bin/berth': { executable: binary },
    'lib/berth/bin/docker': { linksTo: '../../../bin/berth' },
    'share/bash-completion/completions/berth': fromCheckout('completions/berth.bash'),
    'share/fish/vendor_completions.d/berth.fish': fromCheckout('completions/berth.fish'),
    [`share/zsh/${zshFolder}/_berth`]: fromCheckout('completions/berth.zsh'),
    ...under('share/man/man1', Object.fromEntries(compressed)),
    ...under('share/doc/berth', documents(notices)),
  };
}

/** The path of the binary, relative to the archive's top folder. */
export function binaryInArchive(target) {
  return target.platform === 'win32' ? executableName('berth', target) : 'bin/berth';
}

export function archiveContents(target, parts) {
  if (target.platform === 'linux') return under(target.stem, unixTree(parts, 'site-functions'));
  return under(target.stem, {
    [binaryInArchive(target)]: { executable: parts.binary },
    'completions/berth.ps1': fromCheckout('completions/berth.ps1'),
    ...documents(parts.notices),
  });
}

function installedKibibytes(files) {
  const bytes = (entry) => (entry.executable ? statSync(entry.executable).size : (entry.length ?? 1));
  return Object.values(files).reduce((sum, entry) => sum + Math.ceil(bytes(entry) / 1024), 0);
}

/** Only the link in lib/berth is named docker, so no path conflicts with Docker's own packages. */
export function debContents({ debianArch }, parts) {
  const files = under('usr', {
    ...unixTree(parts, 'vendor-completions'),
    // Slim images delete everything in /usr/share/doc except this file.
    'share/doc/berth/copyright': parts.notices,
  });
  // The dependencies are the libraries that Node links to. Without a Maintainer field, dpkg would warn on every run.
  const control = `Package: berth
Version: ${VERSION.replace('-', '~')}
Architecture: ${debianArch}
Maintainer: The berth project
Installed-Size: ${installedKibibytes(files)}
Depends: libc6 (>= 2.28), libstdc++6 (>= 7), libgcc-s1 | libgcc1
Section: admin
Priority: optional
Description: ${DESCRIPTION}
 berth takes the commands and options of docker, and talks to the same engine.
 It installs beside Docker's own packages. To use it instead of docker, put
 /usr/lib/berth/bin first on PATH.
`;
  return { 'DEBIAN/control': control, ...files };
}
