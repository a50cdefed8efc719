import { Interrupted } from '../../../src/base/errors.ts';
import * as containers from '../../../src/engine/containers.ts';
import { emptyRequest } from '../../../src/features/containers/request/request.ts';
import { selectContainers } from '../../../src/features/selection/selection.ts';
import { recoverContainers } from '../../../src/features/upgrade/recreate/recover-all.ts';
import { recreateContainers } from '../../../src/features/upgrade/recreate/recreate.ts';
import { replaceContainer } from '../../../src/features/upgrade/replace.ts';
import { checkAfterCommands, checkAfterRecovery, checkLine, describeHolder, hasStruck } from './check.ts';
import { Clock } from './clock.ts';
import { ModelEngine } from './engine.ts';
import { SimulatedProcess } from './process.ts';
import { seededRandom } from './schedule.ts';

const HOUR = 3_600_000;
const NO_CHANGE = { isSelection: false, edit: { given: {}, removals: [] }, typedVariables: [] };

/** The world that is running now. The test's stand-in for the holder module asks it which processes are alive. */
export const current = { world: undefined };

/** One run: a service `web` of release 1, perhaps a dependent `side`, and a command that moves `web` to release 2. */
class World {
  clock = new Clock();
  processes = [];
  running = [];
  violations = [];
  trace = [];
  /** The faults that have struck, each with whether release 2 had been started by then. */
  struck = [];
  hasNewRun = false;

  constructor(schedule) {
    this.schedule = schedule;
    this.random = seededRandom(~schedule.seed);
    this.model = new ModelEngine(this.clock, this.programOf.bind(this), this.violate.bind(this));
  }

  note(text) {
    this.trace.push(`${(this.clock.elapsed / 1000).toFixed(3)} ${text}`);
  }

  violate(guarantee, what) {
    // While a prune has removed the lock, a second swap cannot know what the first is stopping or mending.
    if (/second signal|PID namespace/.test(what) && hasStruck(this, 'prune') && hasStruck(this, 'second swap')) return;
    this.violations.push({ guarantee, what });
    this.note(`VIOLATION of guarantee ${guarantee}: ${what}`);
  }

  onLine(process, text) {
    checkLine(this, process, text);
  }

  isRunning({ pid }) {
    return this.schedule.isRemote ? undefined : this.processes[pid - 1].isAlive;
  }

  programOf({ Image, Config }, isLaunch) {
    const { release, stopTime, crashTime } = this.schedule;
    if (Config.Labels.role === 'side') return { stopTime: Math.min(stopTime, 700) };
    if (Image.endsWith('1'))
      return { stopTime, crashTime: release === 'breaks the data' && this.hasNewRun ? crashTime : undefined };
    this.hasNewRun ||= Boolean(isLaunch);
    const crashes = release === 'crashes' || release === 'breaks the data';
    return {
      stopTime,
      cannotStart: release === 'cannot start',
      isUnhealthy: release === 'unhealthy',
      crashTime: crashes ? crashTime : undefined,
    };
  }

  requestFor(Image, volume) {
    const { autoRemove, restartPolicy, hasHealthCheck } = this.schedule;
    const request = emptyRequest();
    const Healthcheck = hasHealthCheck ? { Test: ['CMD', 'check'] } : undefined;
    Object.assign(request.Config, {
      Image,
      Labels: { role: 'web' },
      StopTimeout: 30,
      Healthcheck,
      Volumes: { '/data': {} },
    });
    Object.assign(request.HostConfig, {
      NetworkMode: 'none',
      AutoRemove: autoRemove,
      RestartPolicy: { Name: restartPolicy, MaximumRetryCount: 0 },
      Mounts: volume && [{ Type: 'volume', Source: volume, Target: '/data' }],
    });
    return request;
  }

  async setUp() {
    const { model, schedule } = this;
    const web = model.create('web', containers.createBody(this.requestFor('v1')));
    web.Config.Image = 'app';
    this.volume = web.Mounts[0].Name;
    if (schedule.command === 'rollback') {
      const kept = model.create('kept', containers.createBody(this.requestFor('v2', this.volume)));
      kept.Name = `/web-old-${kept.Id.slice(0, 12)}`;
      kept.HostConfig.RestartPolicy = { Name: 'no' };
    }
    model.start(web);
    await this.clock.sleep(1000);
    if (schedule.dependent) {
      const ties = {
        network: { NetworkMode: 'container:web' },
        pid: { PidMode: 'container:web' },
        link: { Links: ['web:store'] },
      };
      const HostConfig = { ...emptyRequest().HostConfig, NetworkMode: 'none', ...ties[schedule.dependent] };
      const side = model.create('side', {
        ...emptyRequest().Config,
        Image: 'v3',
        Labels: { role: 'side' },
        HostConfig,
      });
      model.start(side);
      if (schedule.state === 'exited') await model.stop(side);
    }
    if (schedule.state === 'exited') await model.stop(web);
    if (schedule.state === 'paused') Object.assign(web.State, { Paused: true, Status: 'paused' });
    await this.clock.sleep(60_000);
  }

  /** The steps of `run -d --replace --wait`. */
  async replace(io, engine) {
    const request = this.requestFor('app', this.volume);
    const create = async (creator, name) => (await containers.create(creator, request, { name })).Id;
    const launch = await replaceContainer(io, engine, {
      name: 'web',
      request,
      create,
      startsNew: true,
      spareImage: async () => 'app',
    });
    if (!launch) return;
    try {
      await launch.start();
      await launch.verify(undefined);
      await launch.commit();
    } catch (error) {
      throw await launch.rollBack(error);
    }
  }

  async startAll(io, engine) {
    for (const name of await selectContainers(io, engine, [], { all: true, filters: [] }, ['created', 'exited']))
      await containers.start(engine, name);
  }

  spawn(label, command, onCall) {
    const process = new SimulatedProcess(this, label, onCall);
    this.running.push(process.run(command));
    return process;
  }

  /** Returns the fault that the connection itself has to show. */
  strike(process, { kind, duration }) {
    const { model, clock } = this;
    this.note(`fault: ${kind}`);
    this.struck.push({
      kind,
      hasNewRun: this.hasNewRun,
      isLocked: model.containers.some(({ Name }) => Name.includes('lock')),
    });
    const service = model.containers.find(
      ({ Config, State }) => Config.Labels.role === 'web' && State.Status === 'running',
    );
    const effects = {
      outage: () => clock.after(1, () => process.cutOff(duration)),
      'long outage': () => clock.after(1, () => process.cutOff(400_000)),
      SIGKILL: () => process.kill(),
      'Ctrl-C': () => process.interrupt.abort(new Interrupted('SIGINT')),
      crash: () => service && !service.stop && model.exit(service, 1),
      prune: () => model.prune(),
      'second swap': () =>
        this.spawn('second', async (io, engine) => {
          await clock.sleep(duration === 55_000 ? 0 : duration);
          await recreateContainers(io, engine, ['web'], { ...NO_CHANGE, force: true });
        }),
      'start --all': () => this.spawn('start', this.startAll),
    };
    return effects[kind] ? void effects[kind]() : kind;
  }

  async play() {
    const { schedule, clock } = this;
    await this.setUp();
    const options = {
      ...NO_CHANGE,
      keepOld: schedule.command === 'keep-old',
      rollback: schedule.command === 'rollback',
    };
    const command =
      schedule.command === 'replace'
        ? this.replace.bind(this)
        : (io, engine) => recreateContainers(io, engine, ['web'], options);
    const onCall = (count) =>
      schedule.faults
        .filter(({ at }) => at === count)
        .map((fault) => this.strike(this.main, fault))
        .find(Boolean);
    this.main = this.spawn('main', command, onCall);
    for (const ending of this.running) await ending;
    checkAfterCommands(this);
    // The recovery may come while a stop is still under way, or much later.
    await clock.sleep([50, 1000, 5000, 100_000][Math.floor(this.random() * 4)]);
    const before = describeHolder(this);
    const recovery = this.spawn('recovery', (io, engine) => recoverContainers(io, engine, [], {}));
    await this.running.at(-1);
    await clock.sleep(40_000);
    checkAfterRecovery(this, recovery, before);
  }
}

/** Plays a schedule with the real swap code. The same schedule always gives the same trace. */
export async function simulate(schedule) {
  const world = new World(schedule);
  current.world = world;
  await world.clock.run(world.random, 2 * HOUR, () => world.play()).catch((error) => world.violate(2, error.stack));
  return world;
}
