const NEVER = '0001-01-01T00:00:00Z';
const IDLE = { Running: false, Paused: false, Restarting: false };

export class Refusal extends Error {
  constructor(status, message) {
    super(message);
    this.status = status;
  }
}

/**
 * A model of the parts of a Docker Engine that a swap uses. `programOf` says how a container behaves in one run:
 * `{ cannotStart, crashTime, stopTime, isUnhealthy }`. The model reports every loss of data and every overlap.
 */
export class ModelEngine {
  containers = [];
  volumes = new Map();
  events = [];
  listeners = new Set();
  count = 0;

  constructor(clock, programOf, violate) {
    Object.assign(this, { clock, programOf, violate });
  }

  newId() {
    return `${(++this.count * 0x9e3779b1).toString(16).slice(-7)}f`.repeat(8);
  }

  time() {
    return new Date(this.clock.now).toISOString();
  }

  find(reference) {
    return this.containers.find(({ Id, Name }) => Name === `/${reference}` || Id === reference);
  }

  require(reference) {
    const container = this.find(reference);
    if (!container) throw new Refusal(404, `No such container: ${reference}`);
    return container;
  }

  requireFree(name) {
    if (this.find(name)) throw new Refusal(409, `Conflict. The container name "/${name}" is already in use`);
  }

  emit(container, Action) {
    const event = { Type: 'container', Action, Actor: { ID: container.Id }, at: this.clock.now };
    this.events.push(event);
    for (const listener of this.listeners) listener(event);
  }

  create(name, { HostConfig: given = {}, NetworkingConfig: _, ...Config }) {
    this.requireFree(name);
    const HostConfig = { NetworkMode: 'none', RestartPolicy: { Name: 'no' }, LogConfig: {}, ...given };
    const targets = {};
    for (const field of ['NetworkMode', 'PidMode']) {
      if (!HostConfig[field]?.startsWith('container:')) continue;
      targets[field] = this.require(HostConfig[field].slice(10));
      HostConfig[field] = `container:${targets[field].Id}`;
    }
    if (HostConfig.Links?.length) targets.link = this.require(HostConfig.Links[0].split(':')[0]);
    const Mounts = (HostConfig.Mounts ?? []).map(({ Source, Target }) => ({
      Type: 'volume',
      Name: Source,
      Destination: Target,
      RW: true,
    }));
    const anonymous = Object.keys(Config.Volumes ?? {})
      .filter((path) => !Mounts.some(({ Destination }) => Destination === path))
      .map((Destination) => ({ Type: 'volume', Name: this.newId(), Destination, RW: true }));
    for (const { Name } of [...Mounts, ...anonymous]) if (!this.volumes.has(Name)) this.volumes.set(Name, { Name });
    const container = {
      ...{
        Id: this.newId(),
        Name: `/${name}`,
        Image: this.image(Config.Image).Id,
        Created: this.time(),
        RestartCount: 0,
      },
      ...{
        Config: { Labels: {}, ...Config },
        HostConfig,
        Mounts: [...Mounts, ...anonymous],
        targets,
        anonymous,
        timers: [],
      },
      State: { ...IDLE, Status: 'created', ExitCode: 0, StartedAt: NEVER, FinishedAt: NEVER },
    };
    this.containers.unshift(container);
    return container;
  }

  /** Each tag is the name of a release, such as "v1", and its ID is made from its last digit. */
  image(name) {
    const digit = name === 'app' ? '2' : name.at(-1);
    return { Id: `sha256:${`f${digit}`.repeat(32)}`, Config: {}, Os: 'linux', Architecture: 'amd64' };
  }

  record({ targets, anonymous: _a, timers: _t, stop: _s, isCrashed: _c, ...container }) {
    const Links = targets.link ? [`${targets.link.Name}:${container.Name}/store`] : null;
    return {
      ...container,
      LogPath: '',
      HostConfig: { ...container.HostConfig, Links },
      NetworkSettings: { Networks: {} },
    };
  }

  start(container) {
    if (container.State.Running) return;
    if (container.State.Status === 'dead')
      throw new Refusal(409, 'container is marked for removal and cannot be started');
    const isTargetDown = Object.values(container.targets).some(
      ({ State }) => !['running', 'paused'].includes(State.Status),
    );
    if (isTargetDown || this.programOf(container).cannotStart) {
      if (container.HostConfig.AutoRemove) this.erase(container, true);
      throw new Refusal(
        500,
        isTargetDown ? 'cannot join a container that is not running' : 'executable file not found',
      );
    }
    container.RestartCount = 0;
    this.launch(container);
  }

  launch(container) {
    const { role } = container.Config.Labels;
    const twin = this.containers.find(
      (other) => other !== container && other.State.Running && other.Config.Labels.role === role,
    );
    if (twin) this.violate(3, `${container.Name} and ${twin.Name} run at the same time`);
    const { crashTime, isUnhealthy } = this.programOf(container, true);
    const Health = container.Config.Healthcheck && { Status: 'starting', Log: container.State.Health?.Log ?? [] };
    container.State = {
      ...container.State,
      ...IDLE,
      Running: true,
      Status: 'running',
      ExitCode: 0,
      StartedAt: this.time(),
      Health,
    };
    container.isCrashed = false;
    this.emit(container, 'start');
    const later = (delay, step) => container.timers.push(this.clock.after(delay, step));
    if (crashTime !== undefined) later(crashTime, () => this.exit(container, 1));
    if (Health)
      later(500, () => {
        Object.assign(Health, {
          Status: isUnhealthy ? 'unhealthy' : 'healthy',
          Log: [{ ExitCode: isUnhealthy ? 1 : 0, Output: '' }],
        });
        this.emit(container, 'health_status');
      });
  }

  /** Resolves when the container has exited. The stop goes on when its client has left. */
  stop(container, seconds) {
    if (!container.State.Running) return undefined;
    if (container.stop) {
      this.violate(1, `${container.Name} got a second signal while it was saving its data`);
      return container.stop.ended;
    }
    const grace = (seconds ?? container.Config.StopTimeout ?? 10) * 1000;
    const stopTime = container.State.Restarting ? 0 : this.programOf(container).stopTime;
    if (stopTime > grace) this.violate(1, `${container.Name} was not given its grace period`);
    const stop = {};
    stop.ended = new Promise((resolve) => Object.assign(stop, { resolve }));
    container.stop = stop;
    this.emit(container, 'kill');
    container.timers.push(this.clock.after(Math.min(stopTime, grace), () => this.exit(container, 0)));
    return stop.ended;
  }

  kill(container) {
    if (container.State.Running) this.violate(1, `${container.Name} was killed`);
    container.stop ??= { resolve() {} };
    this.exit(container, 137);
  }

  exit(container, ExitCode) {
    const { stop, HostConfig, State } = container;
    for (const timer of container.timers.splice(0)) this.clock.cancel(timer);
    const restarts = !stop && !['', 'no'].includes(HostConfig.RestartPolicy.Name);
    const Status = HostConfig.AutoRemove ? 'dead' : restarts ? 'restarting' : 'exited';
    container.State = {
      ...State,
      ...IDLE,
      Running: restarts,
      Restarting: restarts,
      Status,
      ExitCode,
      FinishedAt: this.time(),
    };
    Object.assign(container, { stop: undefined, isCrashed: !stop });
    for (const other of this.containers.filter(
      ({ targets, State }) => targets.PidMode === container && State.Running,
    )) {
      if (stop) this.violate(1, `${other.Name} was killed with the PID namespace of ${container.Name}`);
      this.exit(other, 137);
    }
    this.emit(container, 'die');
    stop?.resolve();
    if (HostConfig.AutoRemove) this.clock.after(40, () => this.erase(container, true));
    if (!restarts) return;
    const delay = Math.min(100 * 2 ** container.RestartCount++, 60_000);
    container.timers.push(this.clock.after(delay, () => this.launch(container)));
  }

  remove(container, { force, v }) {
    if (container.State.Status === 'dead') throw new Refusal(409, 'removal of container is already in progress');
    if (container.State.Running && !force) throw new Refusal(409, 'cannot remove a container that is running');
    if (container.State.Running) this.kill(container);
    this.erase(container, v);
  }

  erase(container, withVolumes) {
    this.containers = this.containers.filter((other) => other !== container);
    for (const { Name } of withVolumes ? container.anonymous : []) if (!this.isInUse(Name)) this.volumes.delete(Name);
    this.emit(container, 'destroy');
  }

  isInUse(volume) {
    return this.containers.some(({ Mounts }) => Mounts.some(({ Name }) => Name === volume));
  }

  /** What `docker container prune` does. */
  prune() {
    for (const container of this.containers) if (!container.State.Running) this.erase(container, false);
  }
}
