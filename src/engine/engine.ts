import { setMaxListeners } from 'node:events';
import type { Duplex } from 'node:stream';
import { abortable, awaitedLater, onAbort } from '../base/concurrency.ts';
import { BerthError, messageOf } from '../base/errors.ts';
import { describeLimit, limits } from '../base/limits.ts';
import { quote } from '../base/text.ts';
import { isVersionAtLeast, MAX_API_VERSION } from '../base/version.ts';
import { type Body, collect } from './body.ts';
import { type Call, labelOf, toHttp } from './call.ts';
import { startDeadline } from './deadline.ts';
import type { Endpoint } from './endpoint.ts';
import { EngineError, errorFromReply } from './errors.ts';
import { jsonLines, parseReply } from './json-lines.ts';
import type { Reply, Transport } from './transport.ts';

/** The engine client never prints. It reports to this observer instead. */
export interface EngineObserver {
  /** Called when a call begins. Returns a function to call when it ends. */
  waiting(what: string): () => void;
  notice(message: string): void;
  debug(message: string): void;
}

export interface EngineSettings {
  endpoint: Endpoint;
  /** Keyed by lower-case name. */
  headers: Record<string, string>;
  /** From DOCKER_API_VERSION. */
  pinnedVersion?: string;
  /** In milliseconds. 0 turns deadlines off, and undefined selects the defaults. */
  timeout?: number;
  observer: EngineObserver;
}

export interface Ping {
  /** The newest API version that the engine supports. */
  apiVersion?: string;
  os?: string;
  experimental: boolean;
  /** "1" for the classic builder, "2" for BuildKit. */
  builderVersion?: string;
  /** The engine's clock, in whole seconds. */
  time?: number;
}

/** State that is shared by all Engine objects derived from the same one. */
interface Shared {
  transport?: Promise<Transport>;
  ping?: Promise<Ping>;
  /** The names of containers, by ID. */
  names?: Map<string, string>;
}

const PING: Call = { method: 'GET', path: '/_ping', pace: 'quick' };

/**
 * Makes calls to a Docker Engine. The other files in this folder build the calls, with one file per resource. Every
 * call is bound to this object's abort signal. `with` returns an Engine that is bound to a different signal.
 */
export class Engine {
  constructor(
    private readonly settings: EngineSettings,
    readonly signal: AbortSignal,
    private readonly shared: Shared = {},
  ) {}

  get endpoint(): Endpoint {
    return this.settings.endpoint;
  }

  with({ signal = this.signal, timeout = this.settings.timeout }: { signal?: AbortSignal; timeout?: number }): Engine {
    return new Engine({ ...this.settings, timeout }, signal, this.shared);
  }

  /** Returns an Engine that is never aborted, for undoing work after Ctrl-C. */
  forCleanup(): Engine {
    const { signal } = new AbortController();
    // Each call in progress listens to the signal, and Node would print a warning about more than ten.
    setMaxListeners(0, signal);
    return this.with({ signal });
  }

  /** Lets spinners and messages show a container's name when a call is made with its ID. */
  rememberName(id: string, name: string): void {
    this.shared.names ??= new Map();
    this.shared.names.set(id, name);
  }

  private withNames(call: Call): Call {
    const { names } = this.shared;
    if (!names || !call.awaiting) return call;
    return { ...call, awaiting: call.awaiting.replace(/^[\da-f]{64}/, (id) => names.get(id) ?? id) };
  }

  /**
   * The result is cached. So is a failure, so that an unresponsive engine costs one deadline instead of one per call.
   */
  ping(): Promise<Ping> {
    this.shared.ping ??= awaitedLater(this.freshPing());
    return abortable(this.shared.ping, this.signal);
  }

  freshPing(): Promise<Ping> {
    return this.exchange(PING, '', false, async (reply) => {
      const { headers } = reply;
      // An unhealthy engine still sends its version headers, and a proxy may block only the ping.
      const failure = reply.status >= 400 ? await this.readFailure(reply, PING) : await this.readText(reply, PING);
      if (failure instanceof Error && !(failure instanceof EngineError)) throw failure;
      return {
        apiVersion: /^\d+\.\d+$/.exec(headers.get('api-version') ?? '')?.[0],
        os: headers.get('ostype'),
        experimental: headers.get('docker-experimental') === 'true',
        builderVersion: headers.get('builder-version'),
        time: Date.parse(headers.get('date') ?? '') / 1000 || undefined,
      };
    });
  }

  async apiVersion(): Promise<string> {
    if (this.settings.pinnedVersion) return this.settings.pinnedVersion;
    const { apiVersion = MAX_API_VERSION } = await this.ping();
    return isVersionAtLeast(apiVersion, MAX_API_VERSION) ? MAX_API_VERSION : apiVersion;
  }

  async supports(version: string): Promise<boolean> {
    return isVersionAtLeast(await this.apiVersion(), version);
  }

  /** Throws an error that names the feature if the API version in use is too old for it. */
  async require(version: string, feature: string): Promise<void> {
    if (await this.supports(version)) return;
    throw new BerthError(
      `${feature} requires API version ${version}, but the Docker daemon API version is ${await this.apiVersion()}`,
    );
  }

  /** For calls whose response body is not needed. */
  async send(call: Call): Promise<void> {
    await this.text(call);
  }

  text(call: Call): Promise<string> {
    return this.request(call, false, (reply) => this.readText(reply, call));
  }

  async json<T>(call: Call): Promise<T> {
    return parseReply<T>(await this.text(call), labelOf(call));
  }

  /** Returns the response both parsed and as its original text, for `inspect`. */
  async document<T>(call: Call): Promise<Document<T>> {
    const text = await this.text(call);
    return { text, value: parseReply<T>(text, labelOf(call)) };
  }

  /** Resolves when the response headers have arrived. The caller must iterate or cancel the body. */
  open(call: Call): Promise<Reply> {
    return this.request(call, false, async (reply) => reply);
  }

  /** Resolves when the engine has accepted the call. For events, this means that no later event is missed. */
  async lines<T extends object>(call: Call): Promise<AsyncGenerator<T>> {
    return jsonLines<T>((await this.open(call)).body, labelOf(call));
  }

  /** Upgrades the connection to a raw two-way stream. */
  hijack(call: Call): Promise<HijackedConnection> {
    return this.request(call, true, async ({ status, socket, body }) => {
      if (socket) return { socket, body };
      body.cancel();
      throw new BerthError(
        `unable to upgrade to tcp, received ${status}: a proxy in front of the engine may not allow it`,
      );
    });
  }

  /** Opens a raw connection to the engine. */
  async dial(): Promise<HijackedConnection> {
    return (await this.transport()).dial(this.signal);
  }

  private async request<T>(call: Call, upgrade: boolean, read: (reply: Reply) => Promise<T>): Promise<T> {
    const version = `/v${encodeURIComponent(await this.apiVersion())}`;
    return this.exchange(this.withNames(call), version, upgrade, async (reply) => {
      // 304 means that the container is already started or already stopped.
      if (reply.status >= 300 && reply.status !== 304) throw await this.readFailure(reply, call);
      if (reply.headers.get('content-type')?.startsWith('text/html')) throw await this.readFailure(reply, call);
      return read(reply);
    });
  }

  /** The deadline runs until `read` has finished. For a stream, the abort signal applies until the body ends. */
  private async exchange<T>(
    call: Call,
    version: string,
    upgrade: boolean,
    read: (reply: Reply) => Promise<T>,
  ): Promise<T> {
    const { endpoint, headers, timeout, observer } = this.settings;
    const transport = await this.transport();
    const onEnd = await this.awaitTurn(call);
    const controller = new AbortController();
    const abort = (reason: Error): void => controller.abort(reason);
    const isStream = call.pace === 'stream';
    const stopListening = isStream ? undefined : onAbort(this.signal, abort);
    const stopDeadline = startDeadline(call, { host: endpoint.host, timeout, notify: observer.notice }, abort);
    const stopWaiting = isStream && !call.awaiting ? undefined : observer.waiting(call.awaiting ?? 'the engine');
    const basePath = endpoint.address.kind === 'tcp' ? encodeURI(endpoint.address.basePath) : '';
    try {
      const signal = isStream ? this.signal : controller.signal;
      return await read(await transport.send({ ...toHttp(call, basePath + version, headers), upgrade, signal, onEnd }));
    } catch (error) {
      onEnd?.();
      observer.debug(`${labelOf(call)} at ${endpoint.host} failed: ${messageOf(error)}`);
      throw error;
    } finally {
      stopListening?.();
      stopDeadline();
      stopWaiting?.();
    }
  }

  /**
   * Over ssh, calls queue for a free session. The engine is not the cause of that wait, so the deadline starts later.
   */
  private async awaitTurn({ pace }: Call): Promise<(() => void) | undefined> {
    const { address } = this.endpoint;
    if (address.kind !== 'ssh') return undefined;
    return (await import('./ssh/host.ts')).sshHost(address).queue.enter(pace, this.signal);
  }

  private transport(): Promise<Transport> {
    this.shared.transport ??= import('./transport.ts').then(({ Transport }) => new Transport(this.endpoint));
    return this.shared.transport;
  }

  private async readText({ body }: Reply, call: Call): Promise<string> {
    const { text, whole } = await collect(body, limits.replyBytes);
    if (whole) return text;
    throw new BerthError(`the answer to ${labelOf(call)} is larger than ${describeLimit(limits.replyBytes)}`);
  }

  private async readFailure({ status, statusText, body }: Reply, call: Call): Promise<BerthError> {
    const { text } = await collect(body, limits.errorBytes);
    if (status < 300 && !/^\s*</.test(text))
      return new BerthError(`malformed reply to ${labelOf(call)}: ${quote(text.slice(0, 120))}`);
    return errorFromReply(status, statusText, text, call.path);
  }
}

export interface Document<T = unknown> {
  text: string;
  value: T;
}

/** A two-way connection: write to `socket`, read from `body`. */
export interface HijackedConnection {
  socket: Duplex;
  body: Body;
}
