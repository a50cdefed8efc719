import { execFile } from 'node:child_process';
import { copyFileSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { promisify } from 'node:util';
import { afterAll, beforeAll, inject, test } from 'vitest';
import { temporaryFolder } from './shell.ts';

const WINDOWS = { platform: 'win32', arch: 'x64' };
const WINE = resolve('scripts/lib/release/wine.sh');
const SET_UP_TIMEOUT_MS = 900_000;

const run = promisify(execFile);
const onDriveZ = (path) => `Z:${path.replaceAll('/', '\\')}`;

/**
 * Builds berth.exe, and runs batch files under Wine with it and node.exe on their PATH. The first run downloads Wine,
 * so the tests run only when BERTH_TEST_WINE is set.
 */
export function useWine(sandbox) {
  const isWanted = Boolean(process.env.BERTH_TEST_WINE) && inject('hasSandbox');
  let [programs, obstacle] = ['', ''];

  beforeAll(async () => {
    if (!isWanted) return;
    await run('bash', [WINE, 'fetch']).catch(({ stderr }) => {
      obstacle = `Wine could not be set up: ${stderr.trim().split('\n').at(-1)}`;
      console.warn(`Skipping the tests for Windows. ${obstacle}`);
    });
    if (obstacle) return;
    const { bundlePieces } = await import('../../scripts/lib/bundle.mjs');
    const { publishedNode } = await import('../../scripts/lib/embedded-node.mjs');
    const { makeBinary } = await import('../../scripts/lib/single-binary.mjs');
    programs = mkdtempSync(join(tmpdir(), 'berth-wine-'));
    makeBinary(await bundlePieces(), join(programs, 'berth.exe'), WINDOWS);
    copyFileSync(publishedNode(WINDOWS), join(programs, 'node.exe'));
    copyFileSync('dist/berth.cjs', join(programs, 'berth.cjs'));
  }, SET_UP_TIMEOUT_MS);
  afterAll(() => programs && rmSync(programs, { recursive: true }));

  /** Runs a batch file in a folder that holds `files`, and resolves to all that it printed. */
  async function cmd(script, files = {}) {
    const cwd = temporaryFolder();
    const settings = [
      `set PROGRAMS=${onDriveZ(programs)}`,
      'set PATH=%PROGRAMS%;%PATH%',
      'set DOCKER_CONFIG=%CD%\\config',
    ];
    // Node cannot use the Unix pipes that Wine would give it, so the output is written to a file.
    const outer = ['@echo off', ...settings, 'cmd /c script.cmd <NUL >output 2>&1', 'exit 0'].join('\n');
    for (const [name, content] of Object.entries({
      ...files,
      'script.cmd': `@echo off\n${script}`,
      'outer.cmd': outer,
    })) {
      mkdirSync(dirname(join(cwd, name)), { recursive: true });
      writeFileSync(join(cwd, name), name.endsWith('.cmd') ? `${content.replace(/\n */g, '\r\n')}\r\n` : content);
    }
    await run('bash', [WINE, 'run', 'cmd', '/c', 'outer.cmd'], { cwd, env: { ...process.env, ...sandbox.env() } });
    return readFileSync(join(cwd, 'output'), 'utf8')
      .replace(/ *\r\n/g, '\n')
      .replaceAll(onDriveZ(cwd), 'HERE');
  }

  const onWindows = (title, body) => test.skipIf(!isWanted)(title, ({ skip }) => (obstacle ? skip(obstacle) : body()));
  return { cmd, onWindows };
}
