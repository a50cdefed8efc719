// Checks the release. Every binary that runs here is unpacked from a release file.
import { existsSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { isHost } from '../embedded-node.mjs';
import { sandboxObstacle, withSandbox } from '../sandbox.mjs';
import { binaryInArchive } from './contents.mjs';
import { runnerFor } from './runners.mjs';
import { filesOf, RELEASE_FOLDER } from './targets.mjs';
import { run } from './tools.mjs';

/**
 * Resolves to the path of the archive's binary. The .deb must contain the same binary, so one set of trials covers
 * both.
 */
async function unpack(target, folder) {
  const archive = join(RELEASE_FOLDER, target.archive);
  await (archive.endsWith('.zip')
    ? run('unzip', ['-q', archive, '-d', folder])
    : run('tar', ['-xf', archive, '-C', folder]));
  const binary = join(folder, target.stem, binaryInArchive(target));
  if (target.deb) {
    await run('dpkg-deb', ['--extract', join(RELEASE_FOLDER, target.deb), folder]);
    if (!readFileSync(join(folder, 'usr/lib/berth/bin/docker')).equals(readFileSync(binary)))
      throw new Error(`the docker link of ${target.deb} does not lead to the binary of ${target.archive}`);
  }
  return binary;
}

function skip(target, obstacle) {
  if (process.env.CI === 'true' && isHost(target)) throw new Error(`${target.name} cannot be checked: ${obstacle}`);
  console.log(`${target.name}: not checked, since ${obstacle}`);
}

/** Resolves to whether a trial failed. */
async function fails(target, { DOCKER_HOST }) {
  const { how, obstacle, runTrials } = await runnerFor(target);
  if (obstacle) {
    skip(target, obstacle);
    return false;
  }
  console.log(`${target.name}, ${how}:`);
  const folder = mkdtempSync(join(tmpdir(), 'berth-release-'));
  try {
    const { passed, report } = await runTrials(await unpack(target, folder), { DOCKER_HOST });
    process.stdout.write(report);
    return !passed;
  } finally {
    rmSync(folder, { recursive: true });
  }
}

export async function checkRelease(targets) {
  const missing = targets.flatMap(filesOf).find((name) => !existsSync(join(RELEASE_FOLDER, name)));
  if (missing) throw new Error(`there is no ${missing} in ${RELEASE_FOLDER} to check`);
  await run('sha256sum', ['--check', '--strict', 'SHA256SUMS'], { cwd: RELEASE_FOLDER });

  const obstacle = sandboxObstacle();
  if (obstacle) {
    for (const target of targets) skip(target, `no temporary engine can run here: ${obstacle}`);
    return;
  }
  const failed = [];
  await withSandbox(async ({ env }) => {
    for (const target of targets) if (await fails(target, env)) failed.push(target.name);
  });
  if (failed.length > 0) throw new Error(`the check failed for ${failed.join(', ')}`);
}
