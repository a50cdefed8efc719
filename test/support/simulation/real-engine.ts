import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer, request } from 'node:http';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { callEngine } from '../engine-relay.ts';
import { berth, temporaryFolder } from '../shell.ts';

/** Real time is dear, so the slow stops and the outages of a schedule are cut down to this. */
const LONGEST_WAIT_MS = 2500;

/** The service. It writes what happens to it into a journal that all of its containers share. */
const PROGRAM = `
  note() { echo $1 >>/journal/lines; }
  trap 'note signal; stopping=1' TERM; trap 'note crash; exit 1' USR1
  note start; [ $RELEASE = 2 ] && touch /data/migrated
  case $RELEASE$KIND in 2crashes|2breaks*) ticks=$CRASH_TICKS;; 1breaks*) [ -e /data/migrated ] && ticks=$CRASH_TICKS;; esac
  until [ "$stopping" ]; do
    sleep 0.1; [ "$ticks" ] && [ $((ticks -= 1)) = 0 ] && note crash && exit 1
  done
  sleep $STOP_SECONDS; note saved`;

const HEALTH_CHECK = '[ $RELEASE$KIND != 2unhealthy ]';

/** Builds the releases that `RealRun` needs. */
export const RELEASES = `
  quiet docker create --name draft busybox
  quiet docker commit -c 'ENV RELEASE=1' draft release:1; quiet docker commit -c 'ENV RELEASE=2' draft release:2
  quiet docker commit -c 'ENV RELEASE=2' -c 'ENTRYPOINT ["missing"]' draft release:broken; quiet docker rm draft`;

/** Plays a schedule of the simulation with a real berth process, on a real engine. */
export class RealRun {
  struck = [];
  calls = 0;
  others = [];
  unreachableUntil = 0;
  output = '';

  constructor(host, schedule) {
    Object.assign(this, { host, schedule, folder: temporaryFolder() });
  }

  async api(method, path, json) {
    const text = await callEngine(this.host, method, path, json);
    return text && JSON.parse(text);
  }

  get variables() {
    const { release, crashTime, stopTime } = this.schedule;
    const stopSeconds = Math.min(stopTime, LONGEST_WAIT_MS) / 1000;
    return [`KIND=${release}`, `CRASH_TICKS=${Math.min(crashTime / 100, 5)}`, `STOP_SECONDS=${stopSeconds}`];
  }

  create(name, Image, Mounts) {
    const { hasHealthCheck, autoRemove, restartPolicy } = this.schedule;
    return this.api('POST', `/containers/create?name=${name}`, {
      ...{ Image, Cmd: ['sh', '-c', PROGRAM], Env: this.variables, StopTimeout: 30, Volumes: { '/data': {} } },
      Healthcheck: hasHealthCheck ? { Test: ['CMD-SHELL', HEALTH_CHECK], Interval: 2e8, Retries: 2 } : undefined,
      HostConfig: {
        ...{ Init: true, AutoRemove: autoRemove, RestartPolicy: { Name: name === 'web' ? restartPolicy : 'no' } },
        ...{ Binds: [`${this.folder}:/journal`], Mounts },
      },
    });
  }

  async setUp() {
    const { command, dependent, release, state } = this.schedule;
    for (const { Id } of await this.api('GET', '/containers/json?all=1'))
      await this.api('DELETE', `/containers/${Id}?force=1&v=1`);
    await this.api('POST', '/images/release:1/tag?repo=app');
    await this.create('web', 'app');
    this.volume = volumeOf(await this.api('GET', '/containers/web/json'));
    await this.api('POST', `/images/release:${release === 'cannot start' ? 'broken' : 2}/tag?repo=app`);
    if (command === 'rollback') {
      const { Id } = await this.create('kept', 'app', [{ Type: 'volume', Source: this.volume, Target: '/data' }]);
      await this.api('POST', `/containers/kept/rename?name=web-old-${Id.slice(0, 12)}`);
    }
    await this.api('POST', '/containers/web/start');
    if (dependent) {
      const ties = {
        network: { NetworkMode: 'container:web' },
        pid: { PidMode: 'container:web' },
        link: { Links: ['web:store'] },
      };
      const side = { Image: 'busybox', Cmd: ['sleep', '900'], StopSignal: 'KILL', HostConfig: ties[dependent] };
      await this.api('POST', '/containers/create?name=side', side);
      await this.api('POST', '/containers/side/start');
      if (state === 'exited') await this.api('POST', '/containers/side/stop');
    }
    if (state !== 'running') await this.api('POST', `/containers/web/${state === 'paused' ? 'pause' : 'stop'}`);
  }

  get commandLine() {
    const { command, autoRemove, restartPolicy, hasHealthCheck } = this.schedule;
    if (command !== 'replace') return ['recreate', 'web', ...(command === 'recreate' ? [] : [`--${command}`])];
    const health = ['--health-cmd', HEALTH_CHECK, '--health-interval', '200ms', '--health-retries', '2'];
    return [
      ...['run', '-d', '--replace', '--wait', '--name', 'web', '--init', '--stop-timeout', '30'],
      ...[`--rm=${autoRemove}`, '--restart', restartPolicy, ...(hasHealthCheck ? health : [])],
      ...['-v', `${this.volume}:/data`, '-v', `${this.folder}:/journal`],
      ...[...this.variables.flatMap((pair) => ['-e', pair]), 'app', 'sh', '-c', PROGRAM],
    ];
  }

  spawn(words, host = this.host) {
    const env = { PATH: process.env.PATH, DOCKER_HOST: host, DOCKER_CONFIG: this.folder };
    const child = spawn(berth, words, { env, stdio: ['ignore', 'ignore', 'pipe'] });
    child.stderr.on('data', (text) => Object.assign(this, { output: this.output + text }));
    return { child, ended: once(child, 'close').then(([exitCode]) => exitCode) };
  }

  /** Resolves to the fault that the connection itself has to show. */
  async strike({ kind, duration }) {
    this.struck.push({ kind });
    const effects = {
      outage: () => {
        this.unreachableUntil = performance.now() + Math.min(duration, LONGEST_WAIT_MS);
        this.relay.closeAllConnections();
      },
      SIGKILL: () => this.main.child.kill('SIGKILL'),
      // A second Ctrl-C would kill the container, which the schedules do not mean.
      'Ctrl-C': () => this.main.child.killed || this.main.child.kill('SIGINT'),
      crash: () => this.api('POST', '/containers/web/kill?signal=USR1'),
      prune: () => this.api('POST', '/containers/prune'),
      'second swap': () => this.others.push(this.spawn(['recreate', '--force', 'web']).ended),
      'start --all': () => this.others.push(this.spawn(['start', '--all']).ended),
    };
    return effects[kind] ? void (await effects[kind]()) : kind;
  }

  async startRelay() {
    const socketPath = this.host.replace('unix://', '');
    this.relay = createServer(async (incoming, response) => {
      const { method, url: path, headers } = incoming;
      const body = Buffer.concat(await incoming.toArray().catch(() => []));
      const count = body.includes('"on-failure"') ? undefined : this.calls++;
      let fault = false;
      for (const due of this.schedule.faults.filter(({ at }) => at === count))
        fault = (await this.strike(due)) ?? fault;
      if (fault === 'lost request' || performance.now() < this.unreachableUntil) return response.destroy();
      const outgoing = request({ socketPath, method, path, headers, agent: false }, (reply) => {
        response.on('close', () => reply.destroy());
        if (response.destroyed) return reply.destroy();
        response.writeHead(reply.statusCode, reply.headers).flushHeaders();
        reply.on('error', () => response.destroy()).pipe(response);
      });
      outgoing.on('error', () => response.destroy()).end(body, () => fault === 'lost reply' && response.destroy());
    });
    const path = join(this.folder, 'relay.sock');
    await once(this.relay.listen(path), 'listening');
    onTestFinished(() => this.relay.close().closeAllConnections());
    return `unix://${path}`;
  }

  /** What the engine has now. */
  async look() {
    const [web, side] = await Promise.all(['web', 'side'].map((name) => this.api('GET', `/containers/${name}/json`)));
    const names = (await this.api('GET', '/containers/json?all=1')).map(({ Names }) => Names.at(-1).slice(1));
    return {
      isRunning: ['running', 'paused'].includes(web.State?.Status),
      release: Number(web.Config?.Env.find((pair) => pair.startsWith('RELEASE=')).at(-1)),
      hasVolume: volumeOf(web) === this.volume,
      restartPolicy: web.HostConfig?.RestartPolicy.Name,
      isSideMended: side.State?.Status === 'running' && side.State.StartedAt >= web.State?.StartedAt,
      leftovers: names.filter((name) => !/^(web|side|side\/store|web-old-[\da-f]{12})$/.test(name)),
    };
  }

  /** Runs the command and then a recovery. Resolves to the exit code, the state after each, and the journal. */
  async play() {
    await this.setUp();
    this.main = this.spawn(this.commandLine, await this.startRelay());
    const exitCode = await this.main.ended;
    await Promise.all(this.others);
    const afterCommand = await this.look();
    if (afterCommand.leftovers.length > 0) await this.spawn(['recreate', '--recover']).ended;
    const afterRecovery = await this.look();
    const journal = readFileSync(join(this.folder, 'lines'), { encoding: 'utf8', flag: 'a+' }).replaceAll('\n', ' ');
    return { exitCode, afterCommand, afterRecovery, journal };
  }
}

function volumeOf(container) {
  return container.Mounts?.find(({ Destination }) => Destination === '/data')?.Name;
}
