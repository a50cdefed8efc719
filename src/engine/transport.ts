import type { Socket } from 'node:net';
import type { Duplex, Readable } from 'node:stream';
import { Client } from 'undici';
import { limitConcurrency, onAbort, sleep } from '../base/concurrency.ts';
import { isOutOfDescriptors } from '../base/errors.ts';
import { Body } from './body.ts';
import { connect, type Purpose } from './connect.ts';
import { type Endpoint, forwardingProxy, proxyHeaders } from './endpoint.ts';
import { explainConnectionFailure } from './errors.ts';
import { watchForReset } from './reset.ts';

export type Method = 'GET' | 'HEAD' | 'POST' | 'PUT' | 'DELETE';

export interface HttpRequest {
  method: Method;
  /** Path and query, already encoded. */
  target: string;
  /** The name of the call in error messages. It omits the query, which may contain secrets. */
  label: string;
  headers: Record<string, string>;
  body?: string | Uint8Array | AsyncIterable<Uint8Array>;
  /** Asks the engine to upgrade the connection to a raw stream. */
  upgrade?: boolean;
  /** Called at least once when the request no longer occupies a connection. */
  onEnd?: () => void;
  signal: AbortSignal;
}

export interface Reply {
  status: number;
  statusText: string;
  /** Keyed by lower-case name. */
  headers: ReadonlyMap<string, string>;
  body: Body;
  /** The socket to write to, if the connection was upgraded. Incoming data is still read from `body`. */
  socket?: Duplex;
}

/** One undici Client is one connection. */
interface Connection {
  client: Client;
  /** The signal of the request that is currently using the connection. */
  signal: AbortSignal;
  isOpen: boolean;
}

const DESCRIPTOR_POLL_MS = 5;

/** If no pending response could free a descriptor, stop waiting for one after this many attempts. */
const FRUITLESS_TRIES = 200;

/** The headers that we read as lists, which a server may spread over several lines. */
export const LIST_HEADERS = ['link', 'www-authenticate'];

/** For servers other than the engine. */
export interface TransportOptions {
  /** Puts a filter between each new connection and the HTTP parser. */
  wrapSocket?(socket: Duplex): Duplex;
  maxHeadBytes?: number;
}

/** HTTP to one endpoint. A request gets an idle connection or a new one, so it never queues behind a stream. */
export class Transport {
  private readonly idle: Connection[] = [];
  /** The connections whose request has no answer yet. */
  private readonly unanswered = new Set<Connection>();
  private readonly descriptorQueue = limitConcurrency(1);
  private waitingForDescriptor = 0;
  private readonly origin: string;

  constructor(
    private readonly endpoint: Endpoint,
    private readonly options: TransportOptions = {},
  ) {
    const { address, host } = endpoint;
    this.origin =
      address.kind === 'tcp' ? host.replace(/^tcp:\/\/([^/]*).*/, 'http://$1') : 'http://api.moby.localhost';
  }

  /** Whether the next request would reuse a connection. */
  get hasIdleConnection(): boolean {
    return this.idle.length > 0;
  }

  /** Resolves when the response headers have arrived. A request is never retried. */
  send(request: HttpRequest): Promise<Reply> {
    const { method, target, headers, signal } = request;
    const proxy = forwardingProxy(this.endpoint);
    // A proxy does not forward an upgrade, so an upgrade needs its own tunnel.
    const purpose = proxy && request.upgrade ? 'raw' : 'requests';
    const forwarder = purpose === 'requests' ? proxy : undefined;
    const mayReuse = purpose === 'requests' && this.waitingForDescriptor === 0;
    const connection = (mayReuse && this.idle.pop()) || this.newConnection(purpose, signal);
    connection.signal = signal;
    this.unanswered.add(connection);
    return new Promise<Reply>((resolve, reject) => {
      let body: Body | undefined;
      const hangUp = (): void => void connection.client.destroy().catch(() => {});
      const fail = (error: unknown): void => {
        stopListening();
        const explained = explainConnectionFailure(error, this.endpoint, connection.isOpen ? request.label : undefined);
        reject(explained);
        body?.finish(explained);
        hangUp();
        request.onEnd?.();
      };
      let stopListening = (): void => {};
      stopListening = onAbort(signal, fail);
      if (signal.aborted) return;
      connection.client.dispatch(
        {
          method,
          path: forwarder ? this.origin + target : target,
          headers: forwarder ? { ...headers, ...proxyHeaders(forwarder) } : headers,
          // undici accepts any iterable, although its types do not say so.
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
            if (purpose === 'requests') this.idle.push(connection);
            else connection.client.close().catch(() => {});
            body?.finish();
            request.onEnd?.();
          },
          onUpgrade: (status, rawHeaders, socket) => {
            stopListening();
            socket.once('close', () => request.onEnd?.());
            const body = this.readSocket(socket, request);
            resolve({ status, statusText: '', headers: readHeaders(rawHeaders), body, socket });
          },
          onError: fail,
        },
      );
    }).finally(() => this.unanswered.delete(connection));
  }

  /** Opens a raw connection, on which we send no HTTP ourselves. */
  async dial(signal: AbortSignal): Promise<{ socket: Duplex; body: Body }> {
    const socket = await connect(this.endpoint, 'raw', signal).catch((error: unknown) => {
      throw explainConnectionFailure(error, this.endpoint);
    });
    return { socket, body: this.readSocket(socket, { label: 'the relay', signal }) };
  }

  private readSocket(socket: Duplex, { label, signal }: Pick<HttpRequest, 'label' | 'signal'>): Body {
    const body = new Body({ resume: () => socket.resume(), cancel: () => socket.destroy() });
    const stopListening = onAbort(signal, (reason) => socket.destroy(reason));
    const faultAtEnd = watchForReset(socket, this.endpoint);
    const receive = (chunk: Buffer): unknown => body.push(chunk) || socket.pause();
    const finish = (error?: Error): void => {
      stopListening();
      socket.off('data', receive);
      for (let chunk = socket.read(); chunk; chunk = socket.read()) body.push(chunk);
      const fault = faultAtEnd(error);
      body.finish(fault && explainConnectionFailure(fault, this.endpoint, label));
      socket.destroy();
    };
    socket.on('data', receive).on('end', finish).on('error', finish).resume();
    return body;
  }

  /** When the process runs out of descriptors, calls queue until earlier calls release some. */
  private async connectInTurn(purpose: Purpose, signal: AbortSignal): Promise<Duplex> {
    try {
      if (this.waitingForDescriptor === 0) return await connect(this.endpoint, purpose, signal);
    } catch (error) {
      if (!isOutOfDescriptors(error)) throw error;
    }
    this.waitingForDescriptor++;
    return this.descriptorQueue(() => this.connectOnceFree(purpose, signal)).finally(() => this.waitingForDescriptor--);
  }

  private async connectOnceFree(purpose: Purpose, signal: AbortSignal): Promise<Duplex> {
    for (let fruitless = 0; ; fruitless++) {
      this.closeIdle();
      try {
        return await connect(this.endpoint, purpose, signal);
      } catch (error) {
        if ([...this.unanswered].some(({ isOpen }) => isOpen)) fruitless = 0;
        if (!isOutOfDescriptors(error) || fruitless === FRUITLESS_TRIES) throw error;
      }
      await sleep(DESCRIPTOR_POLL_MS, signal);
    }
  }

  private closeIdle(): void {
    for (const { client } of this.idle.splice(0)) client.destroy().catch(() => {});
  }

  private newConnection(purpose: Purpose, signal: AbortSignal): Connection {
    const connection: Connection = {
      signal,
      isOpen: false,
      client: new Client(this.origin, {
        // We set our own deadlines. undici's timeouts would end an idle `logs -f` or `wait`.
        headersTimeout: 0,
        bodyTimeout: 0,
        maxHeaderSize: this.options.maxHeadBytes ?? 64 * 1024,
        connect: (_, done) => {
          connection.isOpen = false;
          this.connectInTurn(purpose, connection.signal).then(
            (socket) => {
              connection.isOpen = true;
              done(null, (this.options.wrapSocket?.(socket) ?? socket) as Socket);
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
    const [name, value] = [String(raw[index]).toLowerCase(), String(raw[index + 1])];
    headers.set(name, headers.has(name) && LIST_HEADERS.includes(name) ? `${headers.get(name)}, ${value}` : value);
  }
  return headers;
}
