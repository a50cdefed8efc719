import { type ExecFileException, execFile } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import type { Environment } from '../../../base/environment.ts';
import { attempt, BerthError, errorCode, messageOf } from '../../../base/errors.ts';
import { limits } from '../../../base/limits.ts';
import { executableOf } from '../../../base/windows-programs.ts';
import type { Io } from '../../../cli/io.ts';
import { requestTimeout } from '../../../cli/open-engine.ts';
import { trustRefusal } from '../../../cli/trust.ts';
import { DEFAULT_DEADLINE_MS } from '../../../engine/deadline.ts';
import { formatMilliseconds } from '../../../values/duration.ts';
import { fullName, type Reference } from '../../../values/reference.ts';
import { startRelay } from './relay.ts';
import { trustServerFor } from './server.ts';
import { TRUSTED_ROLES } from './targets.ts';

const LONGEST_TIMER_MS = 2 ** 31 - 1;

/** Maps notary's errors to docker's messages. */
const FAILURES: [said: RegExp, headline: (repository: string) => string][] = [
  [/does not have trust data/, (repository) => `Error: remote trust data does not exist for ${repository}`],
  [/expired at/, (repository) => `Error: remote repository ${repository} out-of-date`],
  [
    /could not (rotate trust|validate the path)|valid signatures did not meet threshold|version \d+ is lower/,
    (repository) => `Warning: potential malicious behavior - trust data mismatch for remote repository ${repository}`,
  ],
  [/could not reach|client is offline|unable to reach/, () => 'Error: error contacting notary server'],
];

interface NotaryResult {
  error: ExecFileException | null;
  stdout: string;
  stderr: string;
}

/** The folder in which docker keeps trusted keys and the data that they verified. */
export function trustDirectory({ configDirectory }: Io): string {
  return resolve(configDirectory, 'trust');
}

/** Runs the notary program to fetch and verify a repository's signatures. Resolves to the table that it prints. */
export async function listWithNotary(io: Io, reference: Reference): Promise<string> {
  const server = trustServerFor(io, reference.domain);
  const repository = fullName(reference);
  const timeout = requestTimeout(io) ?? DEFAULT_DEADLINE_MS;
  // If the server does not respond, half of the time remains for notary to fall back on its cached data.
  const relay = await startRelay(io, server, reference, Math.ceil(timeout / 2));
  const stopWaiting = io.spinner.track(`the signatures of ${repository}`);
  try {
    const { error, stdout, stderr } = await withSettings(io, relay.url, (path) => {
      const roles = TRUSTED_ROLES.flatMap((role) => ['--roles', role]);
      return runNotary(['--configFile', path, 'list', ...roles, repository], io.env, timeout, io.signal);
    });
    io.signal.throwIfAborted();
    if (errorCode(error) === 'ENOENT') throw trustRefusal('without the "notary" program, which is not on PATH');
    if (error?.killed && !errorCode(error)) {
      throw new BerthError(
        `timed out after ${formatMilliseconds(timeout)} waiting for notary to ask ${server.url.origin}`,
      );
    }
    const remarks = logMessages(stderr.replaceAll(relay.url, server.url.origin), relay.failure());
    if (error) throw failure(repository, remarks.join('; ') || logMessages(stdout).at(-1) || messageOf(error));
    // For example, notary may warn that the server is unreachable and that it used cached data.
    for (const remark of remarks) io.stderr.warn(`notary: ${remark}`);
    return stdout;
  } finally {
    stopWaiting();
    relay.close();
  }
}

/** Using our own settings file also makes notary ignore ~/.notary/config.json. Only the owner can read its folder. */
async function withSettings<T>(io: Io, url: string, use: (path: string) => Promise<T>): Promise<T> {
  const folder = attempt('mkdir', tmpdir(), () => mkdtempSync(join(tmpdir(), 'berth-notary-')));
  try {
    const path = join(folder, 'config.json');
    const settings = JSON.stringify({ trust_dir: trustDirectory(io), remote_server: { url } });
    attempt('write', path, () => writeFileSync(path, settings));
    return await use(path);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

function runNotary(
  args: readonly string[],
  env: Environment,
  timeout: number,
  signal: AbortSignal,
): Promise<NotaryResult> {
  const bounds = { timeout: Math.min(Math.ceil(timeout), LONGEST_TIMER_MS), maxBuffer: limits.replyBytes };
  return new Promise((resolve) => {
    const child = execFile(
      executableOf('notary', env),
      args,
      { ...bounds, env, signal, killSignal: 'SIGKILL' },
      (error, stdout, stderr) => resolve({ error, stdout, stderr }),
    );
    // Close stdin, or notary would wait there for a user name.
    child.stdin?.end();
  });
}

/** Extracts the messages from notary's log. The relay's 503 is replaced by the failure that caused it. */
function logMessages(log: string, relayFailure?: string): string[] {
  const unframed = (line: string): string => /\bmsg="(.*)"/.exec(line)?.[1]?.replace(/\\(["\\])/g, '$1') ?? line;
  const lines = log.split('\n').flatMap((line) => unframed(line.replace(/^\* fatal: /, '').trim()) || []);
  if (!relayFailure) return lines;
  return [`could not reach the trust server: ${relayFailure}`, ...lines.filter((line) => !/: 503\.?$/.test(line))];
}

function failure(repository: string, said: string): BerthError {
  const headline = FAILURES.find(([pattern]) => pattern.test(said))?.[1](repository);
  const consequence = 'Content trust is on, so an image is not used without its signature.';
  return new BerthError(`${headline ?? `notary could not verify ${repository}`}: ${said}\n${consequence}`);
}
