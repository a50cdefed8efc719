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

/** The engine never prints. It tells its observer instead. */
export interface EngineObserver {
  /** A call has begun. Returns the function to call when it ends. */
  waiting(what: string): () => void;
  notice(message: string): void;
  debug(message: string): void;
}

export interface EngineSettings {
  endpoint: Endpoint;
  /** By lower-case name. */
  headers: Record<string, string>;
  /** From DOCKER_API_VERSION. */
  pinnedVersion?: string;
  /** Milliseconds. 0 turns deadlines off; undefined takes the defaults. */
  timeout?: number;
  observer: EngineObserver;
}

export interface Ping {
  /** The newest API that the engine has. */
  apiVersion?: string;
  os?: string;
  experimental: boolean;
  /** "1" for the classic builder, "2" for BuildKit. */
  builderVersion?: string;
  /** The engine's clock, in whole seconds. */
  time?: number;
}

/** What engines derived from one another have in common. */
interface Shared {
  transport?: Promise<Transport>;
  ping?: Promise<Ping>;
  /** The names of containers, by ID. */
  names?: Map<string, string>;
}

const PING: Call = { method: 'GET', path: '/_ping', pace: 'quick' };

/**
 * Makes calls to a Docker Engine; the files beside this one build them, one file per resource.
 * Every call is bound to this object's abort signal. `with` gives an engine bound to another.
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

  /** For undoing work after Ctrl-C, when this engine's own signal has fired. */
  forCleanup(): Engine {
    return this.with({ signal: new AbortController().signal });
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

  /** Asked once. A failure is kept too, so that a silent engine costs one deadline and not one per call. */
  ping(): Promise<Ping> {
    this.shared.ping ??= awaitedLater(this.freshPing());
    return abortable(this.shared.ping, this.signal);
  }

  freshPing(): Promise<Ping> {
    return this.exchange(PING, '', false, async (reply) => {
      const { headers } = reply;
      // An engine that is unwell still sends its versions, and a proxy may refuse nothing but the ping.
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

  /** Refuses a feature by name when the API in use is too old for it. */
  async require(version: string, feature: string): Promise<void> {
    if (await this.supports(version)) return;
    throw new BerthError(
      `${feature} requires API version ${version}, but the Docker daemon API version is ${await this.apiVersion()}`,
    );
  }

  /** For calls whose answer is only yes or no. */
  async send(call: Call): Promise<void> {
    await this.text(call);
  }

  text(call: Call): Promise<string> {
    return this.request(call, false, (reply) => this.readText(reply, call));
  }

  async json<T>(call: Call): Promise<T> {
    return parseReply<T>(await this.text(call), labelOf(call));
  }

  /** The reply both parsed and as it came, for `inspect`. */
  async document<T>(call: Call): Promise<Document<T>> {
    const text = await this.text(call);
    return { text, value: parseReply<T>(text, labelOf(call)) };
  }

  /** Resolves when the reply's head has arrived. The caller iterates or cancels its body. */
  open(call: Call): Promise<Reply> {
    return this.request(call, false, async (reply) => reply);
  }

  /** Resolves when the engine has accepted the call, which for events means that none is missed from then on. */
  async lines<T extends object>(call: Call): Promise<AsyncGenerator<T>> {
    return jsonLines<T>((await this.open(call)).body, labelOf(call));
  }

  /** Takes over the connection, for both directions. */
  hijack(call: Call): Promise<HijackedConnection> {
    return this.request(call, true, async ({ status, socket, body }) => {
      if (socket) return { socket, body };
      body.cancel();
      throw new BerthError(
        `unable to upgrade to tcp, received ${status}: a proxy in front of the engine may not allow it`,
      );
    });
  }

  /** A bare connection to the engine. */
  async dial(): Promise<HijackedConnection> {
    return (await this.transport()).dial(this.signal);
  }

  private async request<T>(call: Call, upgrade: boolean, read: (reply: Reply) => Promise<T>): Promise<T> {
    const version = `/v${encodeURIComponent(await this.apiVersion())}`;
    return this.exchange(this.withNames(call), version, upgrade, async (reply) => {
      // 304 means "it already is": started, or stopped.
      if (reply.status >= 300 && reply.status !== 304) throw await this.readFailure(reply, call);
      if (reply.headers.get('content-type')?.startsWith('text/html')) throw await this.readFailure(reply, call);
      return read(reply);
    });
  }

  /** The deadline runs until `read` is done; the signal holds for as long as the body lasts. */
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

  /** Over ssh, calls queue for the sessions of a login. That time is not the engine's, so no deadline runs yet. */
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
