import type { Socket } from 'node:net';
import type { Duplex, Readable } from 'node:stream';
import { Client } from 'undici';
import { onAbort } from '../base/concurrency.ts';
import { errorCode } from '../base/errors.ts';
import { Body } from './body.ts';
import { connect } from './connect.ts';
import type { Endpoint } from './endpoint.ts';
import { explainConnectionFailure } from './errors.ts';

export type Method = 'GET' | 'HEAD' | 'POST' | 'PUT' | 'DELETE';

export interface HttpRequest {
  method: Method;
  /** Path and query, already encoded. */
  target: string;
  /** The call as errors name it. It has no query, which may hold secrets. */
  label: string;
  headers: Record<string, string>;
  body?: string | Uint8Array | AsyncIterable<Uint8Array>;
  /** Asks the engine to hand over the connection. */
  upgrade?: boolean;
  signal: AbortSignal;
}

export interface Reply {
  status: number;
  statusText: string;
  /** By lower-case name. */
  headers: ReadonlyMap<string, string>;
  body: Body;
  /** The connection, for writing, when the engine handed it over. What it sends is still read from `body`. */
  socket?: Duplex;
}

/** One undici Client is one connection. */
interface Connection {
  client: Client;
  /** The signal of the request that uses it now. */
  signal: AbortSignal;
  isOpen: boolean;
}

/** HTTP to one endpoint. A request gets an idle connection or a new one, so it never queues behind a stream. */
export class Transport {
  private readonly idle: Connection[] = [];

  constructor(private readonly endpoint: Endpoint) {}

  /** Resolves when the reply's head has arrived. Nothing is ever sent twice. */
  send(request: HttpRequest): Promise<Reply> {
    const { method, target, headers, signal } = request;
    const connection = this.idle.pop() ?? this.newConnection(signal);
    connection.signal = signal;
    return new Promise((resolve, reject) => {
      let body: Body | undefined;
      const hangUp = (): void => void connection.client.destroy().catch(() => {});
      const fail = (error: unknown): void => {
        stopListening();
        const explained = explainConnectionFailure(error, this.endpoint, connection.isOpen ? request.label : undefined);
        reject(explained);
        body?.finish(explained);
        hangUp();
      };
      let stopListening = (): void => {};
      stopListening = onAbort(signal, fail);
      if (signal.aborted) return;
      connection.client.dispatch(
        {
          method,
          path: target,
          headers,
          // undici takes any async iterable, which its types do not say.
          body: request.body as Readable | undefined,
          upgrade: request.upgrade ? 'tcp' : undefined,
          idempotent: false,
        },
        {
          onConnect: () => {},
          onHeaders: (status, rawHeaders, resume, statusText) => {
            if (status < 200) return true;
            body = new Body({ resume, cancel: hangUp });
            resolve({ status, statusText, headers: readHeaders(rawHeaders), body });
            return true;
          },
          onData: (chunk) => body?.push(chunk) ?? true,
          onComplete: () => {
            stopListening();
            this.idle.push(connection);
            body?.finish();
          },
          onUpgrade: (status, rawHeaders, socket) => {
            stopListening();
            const body = this.readSocket(socket, request);
            resolve({ status, statusText: '', headers: readHeaders(rawHeaders), body, socket });
          },
          onError: fail,
        },
      );
    });
  }

  /** A connection that carries no HTTP of ours. */
  async dial(signal: AbortSignal): Promise<{ socket: Duplex; body: Body }> {
    const socket = await connect(this.endpoint, signal).catch((error: unknown) => {
      throw explainConnectionFailure(error, this.endpoint);
    });
    return { socket, body: this.readSocket(socket, { label: 'the relay', signal }) };
  }

  private readSocket(socket: Duplex, { label, signal }: Pick<HttpRequest, 'label' | 'signal'>): Body {
    const body = new Body({ resume: () => socket.resume(), cancel: () => socket.destroy() });
    const stopListening = onAbort(signal, (reason) => socket.destroy(reason));
    const receive = (chunk: Buffer): unknown => body.push(chunk) || socket.pause();
    const finish = (error?: Error): void => {
      stopListening();
      socket.off('data', receive);
      for (let chunk = socket.read(); chunk; chunk = socket.read()) body.push(chunk);
      // A reset is how the engine hangs up when some of our stdin is still unread.
      const failed = error && errorCode(error) !== 'ECONNRESET';
      body.finish(failed ? explainConnectionFailure(error, this.endpoint, label) : undefined);
      socket.destroy();
    };
    socket.on('data', receive).on('end', finish).on('error', finish).resume();
    return body;
  }

  private newConnection(signal: AbortSignal): Connection {
    const { address, host } = this.endpoint;
    const origin =
      address.kind === 'tcp' ? host.replace(/^tcp:\/\/([^/]*).*/, 'http://$1') : 'http://api.moby.localhost';
    const connection: Connection = {
      signal,
      isOpen: false,
      client: new Client(origin, {
        // Deadlines are ours to set: undici's would end a quiet `logs -f` or `wait`.
        headersTimeout: 0,
        bodyTimeout: 0,
        maxHeaderSize: 64 * 1024,
        connect: (_, done) => {
          connection.isOpen = false;
          connect(this.endpoint, connection.signal).then(
            (socket) => {
              connection.isOpen = true;
              done(null, socket as Socket);
            },
            (error: Error) => done(error, null),
          );
        },
      }),
    };
    return connection;
  }
}

function readHeaders(raw: readonly (Buffer | string)[] | null): Map<string, string> {
  const headers = new Map<string, string>();
  for (let index = 0; raw && index < raw.length; index += 2) {
    headers.set(String(raw[index]).toLowerCase(), String(raw[index + 1]));
  }
  return headers;
}
