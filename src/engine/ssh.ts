import { spawn } from 'node:child_process';
import type { Socket } from 'node:net';
import { Duplex } from 'node:stream';
import { messageOf } from '../base/errors.ts';
import { shellQuote } from '../base/shell.ts';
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

/** Runs the user's ssh, and `docker system dial-stdio` at its far end. Their stdin and stdout are the connection. */
export function connectThroughSsh(address: SshAddress): Duplex {
  const child = spawn('ssh', sshArguments(address), { stdio: 'pipe' });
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
  child.on('error', (error) => {
    failure = new ConnectionError('other', `error during connect: cannot run ssh: ${messageOf(error)}`);
  });
  // A ControlMaster that ssh leaves behind holds its stderr open for ever.
  child.on('exit', () => setTimeout(() => stderr.destroy(), 50));
  child.on('close', (code, signal) => {
    process.off('exit', stop);
    if (code !== 0) {
      const summary = `ssh to ${address.hostname} ended with ${signal ?? `exit status ${code}`}`;
      const advice = 'check that you can log in there and that it has a docker command';
      failure ??= new ConnectionError('other', `error during connect: ${summary}: ${complaints.trim() || advice}`);
    }
    closed = true;
    finishWhenRead();
  });
  return stream;
}
