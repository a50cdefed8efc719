import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, realpathSync } from 'node:fs';
import { join } from 'node:path';
import { root } from './setup.mjs';

export const shell = (line, options) =>
  execFileSync('bash', ['-c', line], { encoding: 'utf8', stdio: ['ignore', 'pipe', 'inherit'], ...options }).trim();

/** GNU time, unpacked into the cache when the system has none. */
export function gnuTime() {
  const folder = join(root, 'node_modules/.cache/gnu-time');
  const found = ['/usr/bin/time', join(folder, 'usr/bin/time')].find(existsSync);
  if (found) return found;
  mkdirSync(folder, { recursive: true });
  shell(
    'mkdir -p lists/partial; apt="apt-get -qq -o APT::Sandbox::User=root -o Dir::State::lists=$PWD/lists -o Dir::Cache=$PWD"; $apt update; $apt download time; dpkg-deb -x time*.deb .',
    { cwd: folder },
  );
  return gnuTime();
}

export function findDocker() {
  const path = spawnSync('bash', ['-c', 'command -v docker'], { encoding: 'utf8' }).stdout.trim();
  if (!path || shell('docker --version').includes('berth'))
    throw new Error("the benchmark needs Docker's own CLI on PATH");
  return realpathSync(path);
}

export const row = (...cells) => console.log(`| ${cells.join(' | ')} |`);
export const header = (...titles) => console.log(`\n| ${titles.join(' | ')} |\n|${' --- |'.repeat(titles.length)}`);
