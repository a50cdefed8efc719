import type { Socket } from 'node:net';
import { abortable, limitConcurrency } from '../../base/concurrency.ts';
import { messageOf } from '../../base/errors.ts';
import type { Io } from '../../cli/io.ts';
import * as containers from '../../engine/containers.ts';
import type { Engine } from '../../engine/engine.ts';
import * as execs from '../../engine/execs.ts';
import type { Container } from '../../engine/types/container.ts';
import { describeHost } from '../helpers/namespaces.ts';
import { sweepLeftovers } from '../helpers/sweep.ts';
import { ForwardedConnection, NotListeningError } from './connection.ts';
import { Destination, type Gateway } from './destination.ts';
import { listenOnAll } from './listeners.ts';
import { parseAddresses, parsePortPairs } from './ports.ts';
import { relayCommand } from './relay-script.ts';

/** Each connection starts a process on the engine. A burst is queued, so that it does not overload the engine's host. */
const OPENING_AT_ONCE = 8;

/** A client that retries in a loop would otherwise fill the terminal with one message. */
const REPEAT_AFTER_MS = 5000;

/** Forwards until the command is interrupted. */
export async function forwardPorts(
  io: Io,
  engine: Engine,
  name: string,
  ports: readonly string[],
  addressFlags: readonly string[],
): Promise<void> {
  const [pairs, addresses] = [parsePortPairs(ports), parseAddresses(addressFlags)];
  const container = await containers.inspect(engine, name);
  const host = await describeHost(engine, 'port-forward');
  const destination = new Destination(io, host, container);
  const forwarder = new Forwarder(io, destination);
  const listeners = await listenOnAll(pairs, addresses, (socket, remote) => void forwarder.serve(socket, remote));
  try {
    await sweepLeftovers(io, host);
    // A script may connect as soon as it has read the first line, so the helper is started before that is printed.
    await destination.use(async () => {});
    for (const { server, address, remote } of listeners) {
      server.on('error', (error) => forwarder.report(`Cannot accept a connection on ${address}: ${messageOf(error)}`));
      io.stdout.line(`Forwarding from ${address} -> ${remote}`);
    }
    await abortable(new Promise(() => {}), io.signal);
  } finally {
    for (const { server } of listeners) server.close();
    forwarder.resetAll();
    await destination.close();
  }
}

class Forwarder {
  private readonly sockets = new Set<Socket>();
  private readonly gate = limitConcurrency(OPENING_AT_ONCE);
  private lastReport = { message: '', at: 0 };

  constructor(
    private readonly io: Io,
    private readonly destination: Destination,
  ) {}

  /** Never fails: the failure of one connection must not end the others. */
  async serve(socket: Socket, port: number): Promise<void> {
    const { destination } = this;
    this.sockets.add(socket);
    socket.on('error', () => {}).on('close', () => this.sockets.delete(socket));
    let connection: ForwardedConnection | undefined;
    try {
      await destination.use(async (gateway) => {
        connection = await this.gate(() => this.connect(gateway, socket, port));
        await connection?.finished;
      });
    } catch (error) {
      if (error instanceof NotListeningError) this.report(`Nothing listens on port ${port} in ${destination.name}`);
      else this.report(`Cannot forward a connection to port ${port}: ${messageOf(error)}`);
    }
    // A reset tells the client that the reply is not whole. A plain close would pass for its end.
    if (connection?.isComplete) socket.destroySoon();
    else reset(socket);
  }

  report(message: string): void {
    const { io, lastReport } = this;
    if (io.signal.aborted || (message === lastReport.message && Date.now() - lastReport.at < REPEAT_AFTER_MS)) return;
    this.lastReport = { message, at: Date.now() };
    io.stderr.line(message);
  }

  resetAll(): void {
    for (const socket of this.sockets) reset(socket);
  }

  private async connect(
    { helper, container }: Gateway,
    socket: Socket,
    port: number,
  ): Promise<ForwardedConnection | undefined> {
    if (socket.destroyed) return undefined;
    const id = await execs.create(helper.execEngine, helper.name, {
      ...{ Cmd: relayCommand(port, addressesOf(container)), Env: [], Tty: false, Privileged: false },
      ...{ AttachStdin: true, AttachStdout: true, AttachStderr: true },
    });
    const stream = await execs.startAttached(helper.execEngine, id, { Tty: false });
    const connection = new ForwardedConnection(socket, stream, (group) => helper.killProcessGroup(group));
    await connection.opened;
    return connection;
  }
}

/** The addresses on which the server may listen, in the order in which they are tried. */
function addressesOf({ NetworkSettings }: Container): string[] {
  const own = Object.values(NetworkSettings.Networks ?? {}).flatMap(({ IPAddress }) => IPAddress || []);
  return ['127.0.0.1', '::1', ...own];
}

function reset(socket: Socket): void {
  // The system cannot reset a socket while it is being shut down.
  if (socket.writableEnded) socket.destroy();
  else if (!socket.destroyed) socket.resetAndDestroy();
}
