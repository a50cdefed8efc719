import { spawn } from 'node:child_process';
import { createServer, type Socket } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { abortable } from '../../base/concurrency.ts';
import { inheritedStdio } from '../../base/descriptors.ts';
import type { Environment } from '../../base/environment.ts';
import { fileError } from '../../base/errors.ts';
import { ignoresHangUp, ignoringSignals } from '../../base/signals.ts';
import type { Io } from '../io.ts';
import { ownCommand } from './own-command.ts';

/** docker's exit code when a plugin is killed by a signal. */
const KILLED_EXIT_CODE = 255;

/** The limit on macOS, where the temporary folder alone uses half of it. Node silently truncates a longer path. */
const SOCKET_PATH_BYTES = 103;

/**
 * Runs a plugin with our descriptors, and resolves to its exit code. As in docker, the plugin connects to a socket, and
 * we pass a signal on by closing that socket.
 */
export async function runPlugin(
  io: Io,
  path: string,
  args: readonly string[],
  extraEnv: Environment = {},
): Promise<number> {
  const connections: Socket[] = [];
  const socketPath = newSocketPath();
  const server = createServer((connection) => connections.push(connection.on('error', () => {})));
  // Without "exclusive", NODE_UNIQUE_ID would make Node ask a cluster's primary process for the socket.
  const address = { path: socketPath, exclusive: true };
  const listens =
    process.platform !== 'win32' &&
    (await new Promise((resolve) => server.on('error', () => resolve(false)).listen(address, () => resolve(true))));
  await io.stdout.flush();
  const own = ownCommand(io.executable);
  const env = {
    ...io.env,
    ...extraEnv,
    ...own.env,
    DOCKER_CLI_PLUGIN_SOCKET: listens ? socketPath : undefined,
  };
  const outlivesHangUp = ignoresHangUp();
  const child = spawn(...ignoringSignals(outlivesHangUp ? ['SIGHUP'] : [], path, args), {
    stdio: inheritedStdio(),
    env,
  });
  const passOn = (signal: NodeJS.Signals): void => {
    // Windows notifies every program on the console itself, and the only signal we could send would kill the plugin.
    if (process.platform === 'win32') return;
    // The terminal has already sent Ctrl-C to the plugin. A second one would make it abandon its cleanup.
    if (signal === 'SIGINT' && io.stdout.isTerminal) return;
    if (connections.length === 0) child.kill(signal);
    for (const connection of connections) connection.destroy();
  };
  const stopIntercepting = io.interrupts.intercept(passOn, {
    others: outlivesHangUp ? [] : ['SIGHUP'],
    breaksLine: false,
  });
  const exited = new Promise<number>((resolve, reject) => {
    child.on('error', (error) => reject(fileError('run', path, error)));
    child.on('exit', (code) => resolve(code ?? KILLED_EXIT_CODE));
  });
  try {
    return await abortable(exited, io.signal);
  } finally {
    stopIntercepting();
    child.kill('SIGKILL');
    server.close();
    own.release();
  }
}

function newSocketPath(): string {
  const name = `berth-plugin-${process.pid}-${Math.random().toString(36).slice(2, 8)}`;
  const usual = join(tmpdir(), name);
  return Buffer.byteLength(usual) <= SOCKET_PATH_BYTES ? usual : join('/tmp', name);
}
