import { onAbort } from '../../../src/base/concurrency.ts';
import { BerthError } from '../../../src/base/errors.ts';
import { Body } from '../../../src/engine/body.ts';
import { Engine } from '../../../src/engine/engine.ts';
import { ConnectionError } from '../../../src/engine/errors.ts';
import { callModel } from './api.ts';
import { Refusal } from './engine.ts';

const ENDPOINT = { host: 'unix:///simulated.sock', address: { kind: 'socket', path: '/simulated.sock' } };

function parseCall({ method, target, body }) {
  const [path, search] = target.replace(/^\/v[\d.]+/, '').split('?');
  const query = Object.fromEntries(new URLSearchParams(search));
  const filters = Object.entries(JSON.parse(query.filters ?? '{}')).map(([name, values]) => [
    name,
    Object.keys(values),
  ]);
  return { method, path, query, filters: Object.fromEntries(filters), body: body && JSON.parse(body) };
}

/** One berth process: its streams, its signals, and a connection to the model that can fail. */
export class SimulatedProcess {
  lines = [];
  isAlive = true;
  calls = 0;
  unreachableUntil = 0;
  /** For each container's ID, how long it had been up when this process last looked at it. */
  seenUptimes = new Map();
  connections = new Set();
  interrupt = new AbortController();

  /** `onCall` gets the number of each call, and returns the fault of the connection that strikes it, if any. */
  constructor(world, label, onCall = () => undefined) {
    Object.assign(this, { world, label, onCall, pid: world.processes.push(this) });
    const line = (text) => {
      if (!this.isAlive) return;
      this.lines.push(text);
      world.note(`${label} says: ${text}`);
      world.onLine(this, text);
    };
    const stderr = { line, warn: (message) => line(`WARNING: ${message}`) };
    const { signal } = this.interrupt;
    this.io = {
      ...{ name: 'berth', env: {}, globals: {}, signal, stdout: { line() {} }, stderr, debug() {} },
      ...{ spinner: { track: () => () => {} }, interrupts: { signal, repeated: new AbortController().signal } },
    };
    const observer = { waiting: () => () => {}, notice() {}, debug() {} };
    this.engine = new Engine({ endpoint: ENDPOINT, headers: {}, observer }, signal, {
      transport: Promise.resolve(this),
    });
  }

  /** Resolves when the command has ended or has been killed. `exitCode` stays undefined after a kill. */
  run(command) {
    const ended = command(this.io, this.engine).then(
      () => 0,
      (error) => {
        if (!(error instanceof BerthError)) throw error;
        for (const text of error.message.split('\n')) this.io.stderr.line(text);
        return error.exitCode;
      },
    );
    const killed = new Promise((resolve) => Object.assign(this, { onKill: resolve }));
    return Promise.race([ended, killed]).then((exitCode) => {
      Object.assign(this, { exitCode, isAlive: false });
      this.world.note(`${this.label} ends with ${exitCode}`);
    });
  }

  kill() {
    this.isAlive = false;
    this.onKill(undefined);
  }

  cutOff(duration) {
    this.unreachableUntil = Math.max(this.unreachableUntil, this.world.clock.elapsed + duration);
    for (const fail of this.connections) fail(new ConnectionError('lost', 'the connection was lost'));
  }

  /** The transport of the engine client. */
  send(request) {
    const { clock, random } = this.world;
    if (!this.isAlive) return new Promise(() => {});
    return new Promise((resolve, reject) => {
      const call = parseCall(request);
      let body = null;
      let stopStreaming = () => {};
      const close = () => {
        this.connections.delete(fail);
        stopListening();
        stopStreaming();
      };
      const fail = (error) => {
        close();
        reject(error);
        body?.finish(error);
      };
      let stopListening = () => {};
      this.connections.add(fail);
      stopListening = onAbort(request.signal, fail);
      const lose = () => fail(new ConnectionError('lost', `the connection was lost during ${request.label}`));
      const answer = (status, value) => {
        body = new Body({ resume() {}, cancel: close });
        const headers = new Map(Object.entries({ 'api-version': '1.50', date: new Date(clock.now).toUTCString() }));
        resolve({ status, statusText: '', headers, body });
        if (call.path === '/events') stopStreaming = this.streamEvents(call, body);
        else {
          body.push(Buffer.from(value));
          body.finish();
          close();
        }
      };
      const isHeartbeat = call.body?.RestartPolicy?.Name === 'on-failure';
      const arrive = () => {
        if (!this.isAlive || !this.connections.has(fail)) return;
        const fault = isHeartbeat ? undefined : this.onCall(this.calls++);
        if (!isHeartbeat) this.world.note(`${this.label} ${call.method} ${this.describe(call)} ${fault ?? ''}`);
        if (clock.elapsed < this.unreachableUntil)
          return fail(new ConnectionError('refused', 'the engine is out of reach'));
        if (fault === 'lost request') return lose();
        if (fault === 'lost reply') clock.after(1, lose);
        this.carryOut(call).then(([status, text]) => {
          if (!fault)
            clock.after(random() * 8, () => this.isAlive && this.connections.has(fail) && answer(status, text));
        });
      };
      clock.after(random() * 8, arrive);
    });
  }

  describe({ path, query }) {
    const named = path.replace(/[\da-f]{64}/, (id) => this.world.model.find(id)?.Name.slice(1) ?? id.slice(0, 8));
    return `${named} ${query.name ?? ''}`;
  }

  async carryOut(call) {
    const { model, clock } = this.world;
    const labels = call.body?.Labels;
    // All simulated processes share one real process ID, so the lock gets this one's.
    if (labels?.['berth.swap']) labels['berth.swap'] = labels['berth.swap'].replace('"pid":0', `"pid":${this.pid}`);
    try {
      const result = call.path === '/events' ? '' : callModel(model, call);
      if (result?.State?.Status === 'running')
        this.seenUptimes.set(result.Id, clock.now - Date.parse(result.State.StartedAt));
      return [200, JSON.stringify(result instanceof Promise ? await result : result) ?? ''];
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      return [error.status, JSON.stringify({ message: error.message })];
    }
  }

  streamEvents({ query, filters }, body) {
    const { model, clock } = this.world;
    const pass = (event) => {
      const isWanted =
        !filters.event || (filters.container.includes(event.Actor.ID) && filters.event.includes(event.Action));
      if (isWanted && event.at >= query.since * 1000) body.push(Buffer.from(`${JSON.stringify(event)}\n`));
    };
    model.events.forEach(pass);
    model.listeners.add(pass);
    if (query.until) clock.after(query.until * 1000 - clock.now, () => body.finish());
    return () => model.listeners.delete(pass);
  }
}
