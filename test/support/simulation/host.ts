import * as containers from '../../../src/engine/containers.ts';
import { emptyRequest } from '../../../src/features/containers/request/request.ts';
import { recreateContainers } from '../../../src/features/upgrade/recreate/recreate.ts';
import { callModel } from './api.ts';
import { Clock } from './clock.ts';
import { ModelEngine, Refusal } from './engine.ts';
import { SimulatedProcess } from './process.ts';
import { seededRandom } from './schedule.ts';

const HOUR = 3_600_000;
const imageId = (release) => `sha256:${`f${release}`.repeat(32)}`;

/** Release 8 cannot be started, and release 9 crashes. All others work. */
const programOf = ({ Image }) => ({
  stopTime: 0,
  cannotStart: Image === imageId(8),
  crashTime: Image === imageId(9) ? 100 : undefined,
});

/** A simulated engine for tests of what `recreate` decides and reports. Its waits take no real time. */
class Host {
  clock = new Clock();
  random = seededRandom(0);
  processes = [];
  /** The release that each tag names, on the engine and in the registry. A release that is not in `pulled` was built here. */
  tags = { app: 1, tool: 3 };
  registry = {};
  pulled = new Set();
  /** Answers by "METHOD /path", with container names in place of IDs. Undefined leaves the call to the model. */
  routes = {};

  constructor() {
    this.model = new ModelEngine(this.clock, programOf, (guarantee, what) => {
      throw new Error(`guarantee ${guarantee} is broken: ${what}`);
    });
    this.model.image = (name) => {
      const release = name.startsWith('sha256:') ? Number(name.at(-1)) : this.tags[name];
      if (!release) throw new Refusal(404, `No such image: ${name}`);
      const RepoDigests = this.pulled.has(release) ? [`app@${imageId(release)}`] : [];
      return { Id: imageId(release), Config: {}, Os: 'linux', Architecture: 'amd64', RepoDigests };
    };
  }

  note() {}
  onLine() {}

  intercept(call) {
    if (call.path === '/images/create') {
      this.tags.app = this.registry.app;
      this.pulled.add(this.registry.app);
      return {};
    }
    const path = call.path.replace(/[\da-f]{64}/, (id) => this.model.find(id)?.Name.slice(1) ?? id);
    const route = Object.keys(this.routes).find((start) => `${call.method} ${path}`.startsWith(start));
    return this.routes[route]?.(call);
  }

  /** Creates a container, and starts it unless `isStopped`. */
  add(name, Image, { Config, HostConfig, isStopped } = {}) {
    const request = emptyRequest();
    Object.assign(request.Config, { Image, ...Config, Labels: { role: name, ...Config?.Labels } });
    Object.assign(request.HostConfig, { NetworkMode: 'none', RestartPolicy: { Name: 'no' }, ...HostConfig });
    const container = this.model.create(name, containers.createBody(request));
    if (!isStopped) this.model.start(container);
    return container;
  }

  /** Each container's name, with its release and state. */
  get state() {
    const entries = this.model.containers.map(({ Name, Image, State }) => [
      Name.slice(1),
      `${Image.at(-1)} ${State.Status}`,
    ]);
    return Object.fromEntries(entries);
  }

  /** Runs `recreate` on these names, or on all containers when `names` is "--all". */
  async recreate(names, options = {}) {
    await this.clock.sleep(1000);
    const process = new SimulatedProcess(this, 'berth');
    const stdout = [];
    process.io.stdout = { line: (text) => stdout.push(text), write: (text) => stdout.push(String(text).trimEnd()) };
    process.io.config = { get: () => undefined };
    const isSelection = names === '--all';
    const listed = callModel(this.model, {
      method: 'GET',
      path: '/containers/json',
      query: { all: '1' },
      filters: {},
    }).reverse();
    const defaults = { isSelection, edit: { given: {}, removals: [] }, typedVariables: [] };
    await process.run((io, engine) =>
      recreateContainers(io, engine, isSelection ? listed : names, { ...defaults, ...options }),
    );
    return { stdout, stderr: process.lines, exitCode: process.exitCode };
  }

  /** Resolves to a line with the name and outcome of each container. */
  async outcomes(names, options) {
    return (await this.recreate(names, { ...options, format: '{{.Name}} {{.Outcome}}' })).stdout;
  }
}

/** Makes the body of a test that works with a simulated host. */
export function onHost(body) {
  return () => {
    const host = new Host();
    return host.clock.run(host.random, HOUR, () => body(host));
  };
}
