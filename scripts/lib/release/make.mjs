import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { bundlePieces } from '../bundle.mjs';
import { HOST, NODE_VERSION, nodePackage } from '../embedded-node.mjs';
import { root } from '../setup.mjs';
import { makeBinary } from '../single-binary.mjs';
import { archiveContents, debContents } from './contents.mjs';
import { manPages } from './man-pages.mjs';
import { thirdPartyNotices } from './notices.mjs';
import { pack } from './pack.mjs';
import { filesOf, RELEASE_FOLDER, VERSION } from './targets.mjs';
import { run } from './tools.mjs';

const MAX_LINUX_MEGABYTES = 35;

/**
 * The date of the current commit, so that two builds of it are identical. Outside a Git clone, it is the current time.
 */
function releaseDate() {
  const { stdout } = spawnSync('git', ['log', '-1', '--format=%ct'], { cwd: root, encoding: 'utf8' });
  return new Date(1000 * (Number(stdout) || Math.floor(Date.now() / 1000)));
}

async function writeFiles(targets, folder, settings) {
  const pieces = await bundlePieces();
  const shared = {
    manPages: await manPages({ version: VERSION, date: settings.date }),
    // Node's package for Windows has no licence file. The licence is the same on every platform, so the host's is used.
    notices: await thirdPartyNotices({ version: NODE_VERSION, folder: nodePackage(HOST) }),
  };
  for (const target of targets) {
    console.log(`Building ${target.name}`);
    const parts = { ...shared, binary: join(settings.work, target.name) };
    makeBinary(pieces, parts.binary, target);
    await Promise.all([
      pack(archiveContents(target, parts), join(folder, target.archive), settings),
      target.deb && pack(debContents(target, parts), join(folder, target.deb), settings),
    ]);
  }
  writeFileSync(join(folder, 'SHA256SUMS'), await run('sha256sum', targets.flatMap(filesOf).sort(), { cwd: folder }));
}

function reportSizes(targets, folder, { fast }) {
  for (const target of targets) {
    for (const name of filesOf(target)) {
      const megabytes = statSync(join(folder, name)).size / 1e6;
      console.log(`${megabytes.toFixed(1).padStart(6)} MB  ${name}`);
      if (!fast && target.platform === 'linux' && megabytes > MAX_LINUX_MEGABYTES)
        throw new Error(`${name} is larger than ${MAX_LINUX_MEGABYTES} MB`);
    }
  }
}

/**
 * Builds the files, and replaces the release folder once all of them exist. `fast` compresses less and skips the size
 * limit.
 */
export async function makeRelease(targets, { fast }) {
  // A restrictive umask must not affect the file modes in the packages.
  process.umask(0o022);
  mkdirSync(dirname(RELEASE_FOLDER), { recursive: true });
  const work = mkdtempSync(`${RELEASE_FOLDER}-`);
  try {
    const folder = join(work, 'files');
    mkdirSync(folder);
    await writeFiles(targets, folder, { work, date: releaseDate(), level: fast ? 1 : 6 });
    reportSizes(targets, folder, { fast });
    rmSync(RELEASE_FOLDER, { recursive: true, force: true });
    renameSync(folder, RELEASE_FOLDER);
  } finally {
    rmSync(work, { recursive: true });
  }
}
