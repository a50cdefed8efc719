import { type ChildProcessWithoutNullStreams, spawn } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, constants, openSync } from 'node:fs';
import type { Socket } from 'node:net';
import { Duplex } from 'node:stream';
import { userEnvironment } from '../base/environment.ts';
import { isOutOfDescriptors, messageOf } from '../base/errors.ts';
import { shellQuote } from '../base/shell.ts';
import { ignoringSignals } from '../base/signals.ts';
import type { Address } from './endpoint.ts';
import { ConnectionError } from './errors.ts';

type SshAddress = Extract<Address, { kind: 'ssh' }>;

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

/**
 * A signal to our process group, such as Ctrl-C, is ours to act on, and must not cut the connection. A session of its
 * own would shield ssh, but take away the terminal on which it asks for passwords. So where there is one, ssh is
 * started with those signals ignored, which it respects.
 */
async function startSsh(address: SshAddress): Promise<ChildProcessWithoutNullStreams> {
  const mayPrompt = hasControllingTerminal();
  const ignored: NodeJS.Signals[] = mayPrompt ? ['SIGINT', 'SIGQUIT', 'SIGHUP', 'SIGTSTP'] : [];
  const child = spawn(...ignoringSignals(ignored, 'ssh', sshArguments(address)), {
    stdio: 'pipe',
    env: userEnvironment(),
    detached: !mayPrompt && process.platform !== 'win32',
  });
  await once(child, 'spawn').catch((error: unknown) => {
    if (isOutOfDescriptors(error)) throw error;
    throw new ConnectionError('other', `error during connect: cannot run ssh: ${messageOf(error)}`);
  });
  return child;
}

/** Runs the user's ssh, and `docker system dial-stdio` at its far end. Their stdin and stdout are the connection. */
export async function connectThroughSsh(address: SshAddress): Promise<Duplex> {
  const child = await startSsh(address);
  const { stdin, stdout, stderr } = child;
  let complaints = '';
  let failure: Error | undefined;
  let closed = false;

  const stop = (): void => void child.kill();
  // The stream ends only when its reader has taken everything, so a failure never overtakes the data before it.
  const finishWhenRead = (): void => {
    if (!closed) return;
    if (!failure) stream.push(null);
    else if (stream.readableLength === 0) stream.destroy(failure);
    else setTimeout(finishWhenRead, 10);
  };
  const stream = new Duplex({
    allowHalfOpen: false,
    read: () => void stdout.resume(),
    write: (chunk, _, done) => void stdin.write(chunk, (error) => (error ? setTimeout(done, 1) : done())),
    final: (done) => void stdin.end(() => done()),
    destroy: (error, done) => {
      stop();
      for (const pipe of [stdin, stdout, stderr]) (pipe as Socket).destroy();
      done(error);
    },
  });

  process.once('exit', stop);
  stdin.on('error', () => {});
  stdout.on('data', (chunk) => stream.push(chunk) || stdout.pause());
  stderr.on('data', (chunk) => {
    complaints = `${complaints}${chunk}`.slice(-4096);
  });
  // A ControlMaster that ssh leaves behind holds its stderr open for ever.
  child.on('exit', () => setTimeout(() => stderr.destroy(), 50));
  child.on('close', (code, signal) => {
    process.off('exit', stop);
    if (code !== 0) {
      const summary = `ssh to ${address.hostname} ended with ${signal ?? `exit status ${code}`}`;
      const advice = 'check that you can log in there and that it has a docker command';
      failure = new ConnectionError('other', `error during connect: ${summary}: ${complaints.trim() || advice}`);
    }
    closed = true;
    finishWhenRead();
  });
  return stream;
}
