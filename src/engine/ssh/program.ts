import { type ChildProcessWithoutNullStreams, spawn } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, constants, openSync } from 'node:fs';
import { type Environment, userEnvironment } from '../../base/environment.ts';
import { isOutOfDescriptors, messageOf } from '../../base/errors.ts';
import { shellQuote } from '../../base/shell.ts';
import { ignoringSignals } from '../../base/signals.ts';
import type { Address } from '../endpoint.ts';
import { ConnectionError } from '../errors.ts';

export type SshAddress = Extract<Address, { kind: 'ssh' }>;

export interface RunningSsh {
  child: ChildProcessWithoutNullStreams;
  /** Resolves once ssh has exited and its stdout has closed. */
  ended: Promise<SshExit>;
}

export interface SshExit {
  /** The exit code, or the name of a signal. */
  status: number | string;
  /** The last part of what ssh wrote to stderr. */
  complaints: string;
}

interface Start {
  options?: readonly string[];
  /** Whether it may have to ask for a password. */
  logsIn: boolean;
  variables?: Environment;
}

const TERMINAL_SIGNALS: readonly NodeJS.Signals[] = ['SIGINT', 'SIGQUIT', 'SIGHUP', 'SIGTSTP'];

const running = new Set<ChildProcessWithoutNullStreams>();
process.once('exit', () => {
  for (const child of running) child.kill();
});

/**
 * Runs the user's ssh, with `docker system dial-stdio` as the remote command.
 *
 * We handle signals to our process group, such as Ctrl-C, ourselves, and they must not cut the connection. Detaching
 * ssh protects it from them, but also removes the terminal on which it asks for passwords. So when ssh may need the
 * terminal, it is started with those signals ignored instead. ssh keeps them ignored only when it does its own login.
 */
export async function startSsh(address: SshAddress, { options = [], logsIn, variables }: Start): Promise<RunningSsh> {
  const mayPrompt = logsIn && hasControllingTerminal();
  const args = [...options, ...sshArguments(address)];
  const child = spawn(...ignoringSignals(mayPrompt ? TERMINAL_SIGNALS : [], 'ssh', args), {
    stdio: 'pipe',
    env: { ...userEnvironment(), ...variables },
    detached: !mayPrompt && process.platform !== 'win32',
  });
  await once(child, 'spawn').catch((error: unknown) => {
    if (isOutOfDescriptors(error)) throw error;
    throw new ConnectionError('other', `error during connect: cannot run ssh: ${messageOf(error)}`);
  });
  running.add(child);
  child.stdin.on('error', () => {});
  return { child, ended: endOf(child).finally(() => running.delete(child)) };
}

export function sshFailure({ hostname }: SshAddress, { status, complaints }: SshExit): ConnectionError {
  const summary = `ssh to ${hostname} ended with ${typeof status === 'number' ? `exit status ${status}` : status}`;
  const advice = 'check that you can log in there and that it has a docker command';
  return new ConnectionError('other', `error during connect: ${summary}: ${complaints.trim() || advice}`);
}

/** "--" keeps the host from being read as an option. The remote side always runs a shell, so its words are quoted. */
function sshArguments({ hostname, user, port, socketPath }: SshAddress): string[] {
  return [
    ...(user ? ['-l', user] : []),
    ...(port ? ['-p', port] : []),
    ...['-o', 'ConnectTimeout=30', '-T', '--', hostname, 'docker'],
    ...(socketPath ? ['--host', shellQuote(`unix://${socketPath}`)] : []),
    ...['system', 'dial-stdio'],
  ];
}

function hasControllingTerminal(): boolean {
  try {
    closeSync(openSync('/dev/tty', constants.O_RDONLY | constants.O_NONBLOCK));
    return true;
  } catch {
    return false;
  }
}

async function endOf(child: ChildProcessWithoutNullStreams): Promise<SshExit> {
  let complaints = '';
  child.stderr.on('data', (chunk) => {
    complaints = `${complaints}${chunk}`.slice(-4096);
  });
  // A ControlMaster that ssh leaves running would hold stderr open forever.
  child.on('exit', () => setTimeout(() => child.stderr.destroy(), 50));
  const [code, signal] = await once(child, 'close');
  return { status: code ?? signal, complaints };
}
