import { execFileSync, spawn } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, symlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { onTestFinished } from 'vitest';

export const launcher = resolve('dist/berth.cjs');

/** BERTH_TEST_CLI names another CLI to test: berth's binary, or Docker's own CLI to confirm the expectations. */
export const cli = process.env.BERTH_TEST_CLI ? resolve(process.env.BERTH_TEST_CLI) : launcher;
export const isBerth = cli === launcher || execFileSync(cli, ['--version'], { encoding: 'utf8' }).includes('berth');

/** The program to run in tests that only berth can pass. */
export const berth = isBerth ? cli : launcher;

/**
 * The functions that every test script can use:
 *
 *   quiet COMMAND               discards the command's output
 *   status COMMAND              prints "[exit N]" after the command's output
 *   fails COMMAND               is like status, but hides stderr unless it reports a crash
 *   fails_with PATTERN COMMAND  is like fails, but shows stderr if it does not match the extended regular expression.
 *                               Prefer it when an error is expected, so that an unrelated error fails the test
 *   idle NAME [FLAG...]         starts a container that sleeps
 *   state CONTAINER...          prints each container's name and state
 *   eventually LINE             runs the line until it succeeds, for about 30 seconds at most
 *   blocked PID                 succeeds if no thread of the process was running in three samples. It needs Linux's
 *                               /proc, and only waits for 0.3 seconds elsewhere
 *   terminal LINE               runs the line on a terminal of 100 columns and 30 rows
 */
const HELPERS = String.raw`
quiet() { "$@" >/dev/null 2>&1; }
status() { "$@"; echo "[exit $?]"; }
fails() { fails_with '' "$@"; }
fails_with() {
  local said code; said=$(mktemp); "${'$'}{@:2}" 2>"$said"; code=$?
  [ -z "$1" ] || grep -qaE -- "$1" "$said" || { echo "stderr does not match: $1"; cat "$said"; }
  grep -aE 'unexpected failure|^ +at .*:[0-9]+:[0-9]+|^Node\.js v|^panic:' "$said"; rm "$said"; echo "[exit $code]"
}
idle() { quiet docker run -d --init --name "$@" busybox sleep 300; }
state() { docker inspect -f '{{.Name}} {{.State.Status}}' "$@"; }
eventually() { for _ in $(seq 300); do quiet eval "$1" && return; sleep 0.1; done; echo "never: $1"; }
blocked() { for _ in 1 2 3; do sleep 0.1; ! grep -qsE '^State:\s+[RD]' /proc/$1/task/*/status || return; done; }
terminal() { script -qec "stty rows 30 cols 100; $1" /dev/null | tr -d '\r'; }
`;

export function temporaryFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'berth-test-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/**
 * Runs a bash script in an empty folder, where `docker` is the CLI under test and can reach only the engine in
 * `env`. Resolves to stdout and stderr together, with IDs and times masked. `onChannel` receives a socket that is
 * connected to the script's file descriptor 3.
 */
export async function shell(script, env = {}, program = cli, { onChannel } = {}) {
  const root = temporaryFolder();
  for (const folder of ['bin', 'home', 'tmp']) mkdirSync(join(root, folder));
  symlinkSync(program, join(root, 'bin/docker'));
  const home = join(root, 'home');
  const child = spawn('bash', ['-c', `exec 2>&1\n${HELPERS}\n${script}`], {
    cwd: home,
    detached: true,
    stdio: ['ignore', 'pipe', 'inherit', ...(onChannel ? ['pipe'] : [])],
    env: {
      ...{
        PATH: `${root}/bin:${process.env.PATH}`,
        HOME: home,
        TMPDIR: join(root, 'tmp'),
        TERM: 'xterm',
        LANG: 'C.UTF-8',
        TZ: 'UTC',
      },
      ...{
        DOCKER_HOST: `unix://${root}/no-engine.sock`,
        DOCKER_CONFIG: join(root, 'config'),
        DOCKER_CLI_HINTS: 'false',
      },
      ...env,
    },
  });
  onChannel?.(child.stdio[3]);
  const endGroup = () => {
    try {
      process.kill(-child.pid, 'SIGKILL');
    } catch {
      // The script left nothing running.
    }
  };
  child.on('exit', endGroup);
  onTestFinished(endGroup);
  return Buffer.concat(await child.stdout.toArray())
    .toString()
    .replaceAll(root, '<root>')
    .replace(/unix:\/\/\S*\/berth-(test|sandbox)-\S*\.sock/g, '<engine>')
    .replace(/\b([0-9a-f]{64}|[0-9a-f]{12}|[0-9a-z]{25})\b/g, '<id>')
    .replace(/\b20\d\d-\d\d-\d\dT\d\d:\d\d:\d\d(\.\d+)?Z/g, '<time>')
    .replace(/[ \t]+$/gm, '');
}
