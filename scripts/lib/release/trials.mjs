// Usage: trials.mjs VERSION COMMAND...
// Tests the berth that COMMAND starts, on the engine at DOCKER_HOST. For Windows, this script runs under Node for
// Windows, so that it uses Windows paths and pipes. It imports nothing from the project.
import { deepStrictEqual, ok, strictEqual } from 'node:assert';
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import {
  existsSync,
  lstatSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  readlinkSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const [version, program, ...leadingArgs] = process.argv.slice(2);
const isWindows = process.platform === 'win32';
const work = mkdtempSync(join(tmpdir(), 'berth trials '));
const [config, helpers] = [join(work, 'config'), join(work, 'helpers')];

/**
 * The data is much larger than a pipe's buffer. It has bytes that text mode would change: CR, LF, Ctrl-Z, NUL and
 * invalid UTF-8.
 */
const BINARY_DATA = createHash('shake256', { outputLength: 4 << 20 }).digest();

const sha256 = (data) => createHash('sha256').update(data).digest('hex');

/** Runs berth without Node on its PATH. Returns its output, or throws if it exits with an unexpected status. */
function berth(args, { input, status = 0 } = {}) {
  const { DOCKER_HOST, SystemRoot, ComSpec, PATHEXT } = process.env;
  const env = { DOCKER_HOST, SystemRoot, ComSpec, PATHEXT, DOCKER_CONFIG: config, PATH: helpers };
  const options = { input, env, cwd: work, timeout: 120_000, killSignal: 'SIGKILL', maxBuffer: 2 * BINARY_DATA.length };
  const result = spawnSync(program, [...leadingArgs, ...args], options);
  if (result.error) throw result.error;
  strictEqual(result.status, status, `berth ${args[0]} ended with ${result.status ?? result.signal}: ${result.stderr}`);
  return result;
}

function plantTree(folder) {
  mkdirSync(join(folder, 'a folder/empty'), { recursive: true });
  writeFileSync(join(folder, 'a folder/data.bin'), BINARY_DATA);
  writeFileSync(join(folder, 'größe 日本.txt'), 'one\r\ntwo\n');
  writeFileSync(join(folder, 'empty.sh'), '', { mode: 0o755 });
  if (!isWindows) symlinkSync('a folder/data.bin', join(folder, 'link'));
}

function describeTree(folder) {
  const describe = (name) => {
    const path = join(folder, name);
    const stats = lstatSync(path);
    const content = stats.isSymbolicLink() ? readlinkSync(path) : stats.isFile() && sha256(readFileSync(path));
    return [name, stats.mode, content];
  };
  return readdirSync(folder, { recursive: true }).sort().map(describe);
}

const TRIALS = {
  'prints its version'() {
    const said = String(berth(['--version']).stdout);
    ok(said.startsWith(`berth version ${version}`), `it said ${said}`);
  },

  'runs a container, with its output and exit code'() {
    const script = 'echo "$0"; echo err >&2; exit 7';
    const { stdout, stderr } = berth(['run', '--rm', 'busybox', 'sh', '-c', script, 'a "b" ü'], { status: 7 });
    deepStrictEqual([String(stdout), String(stderr)], ['a "b" ü\n', 'err\n']);
  },

  'pipes 4 MiB of binary data through run -i'() {
    const { stdout } = berth(['run', '--rm', '-i', 'busybox', 'cat'], { input: BINARY_DATA });
    strictEqual(sha256(stdout), sha256(BINARY_DATA));
  },

  'copies a tree in and out'() {
    const [original, copy] = [join(work, 'original'), join(work, 'copy')];
    plantTree(original);
    const id = String(berth(['create', 'busybox', 'sha256sum', '/tree/a folder/data.bin']).stdout).trim();
    berth(['cp', original, `${id}:/tree`]);
    strictEqual(String(berth(['start', '-a', id]).stdout).split(' ')[0], sha256(BINARY_DATA));
    berth(['cp', `${id}:/tree`, copy]);
    deepStrictEqual(describeTree(copy), describeTree(original));
  },

  'starts a credential helper'() {
    const [ending, script] = isWindows ? ['.cmd', '@echo %~1> asked\r\n'] : ['', '#!/bin/sh\necho "$1" >asked\n'];
    writeFileSync(join(helpers, `docker-credential-trial${ending}`), script, { mode: 0o755 });
    writeFileSync(join(config, 'config.json'), JSON.stringify({ credHelpers: { 'registry.invalid': 'trial' } }));
    const { stderr } = berth(['logout', 'registry.invalid']);
    ok(existsSync(join(work, 'asked')), `it was not started: ${stderr}`);
    strictEqual(readFileSync(join(work, 'asked'), 'utf8').trim(), 'erase');
  },
};

ok(process.env.DOCKER_HOST, 'DOCKER_HOST must name a temporary engine');
for (const folder of [config, helpers]) mkdirSync(folder);
for (const [title, trial] of Object.entries(TRIALS)) {
  try {
    trial();
    console.log(`  ok      ${title}`);
  } catch (error) {
    console.log(`  FAILED  ${title}: ${error.message}`);
    process.exitCode = 1;
  }
}
rmSync(work, { recursive: true });
