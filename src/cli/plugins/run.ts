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

/** What docker exits with when its plugin dies of a signal. */
const KILLED_EXIT_CODE = 255;

/** The limit of macOS, whose temporary folder alone takes half of it. Node cuts a longer path short in silence. */
const SOCKET_PATH_BYTES = 103;

/**
 * Runs a plugin on our own descriptors, and resolves to its exit code.
 * It gets a socket whose closing tells it to wind down, which is how docker passes on a signal.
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
  // Without "exclusive", NODE_UNIQUE_ID would have Node ask a cluster's primary for the socket.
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
    // Windows tells every program of a console, and has no signal to send but a kill.
    if (process.platform === 'win32') return;
    // A terminal has sent Ctrl-C to the plugin as well, and a second would make it give up its clean-up.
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
