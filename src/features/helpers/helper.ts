import { randomBytes } from 'node:crypto';
import { setMaxListeners } from 'node:events';
import { abortable, awaitedLater, sleep } from '../../base/concurrency.ts';
import { BerthError, messageOf } from '../../base/errors.ts';
import { thisProcess } from '../../base/holder.ts';
import type { Io } from '../../cli/io.ts';
import * as containers from '../../engine/containers.ts';
import type { Engine, HijackedConnection } from '../../engine/engine.ts';
import { ConnectionError, isNotFound, isRefusal } from '../../engine/errors.ts';
import type { Image } from '../../engine/images.ts';
import type { CreateRequest } from '../../engine/types/container.ts';
import { StdcopyDecoder } from '../../streams/stdcopy.ts';
import { emptyRequest } from '../containers/request/request.ts';
import { encodeLabel, HELPER_LABEL } from './label.ts';

/** Proxies and load balancers close a connection that is silent for long, which would end the helper. */
const HEARTBEAT_MS = 20_000;

/** How long the last output of a helper's execs may take to arrive after the helper has ended. */
const LAST_OUTPUT_MS = 2000;

const REMOVAL_TIMEOUT_MS = 15_000;
const MOST_OUTPUT_KEPT = 4096;

/**
 * The end of every helper's script. The engine closes its stdin when our connection ends, even after SIGKILL. The
 * script then exits, and the engine removes the container. Until then, each line names a process group to kill.
 * The loop runs in the background, because a shell reaps orphaned processes only while it waits.
 */
const LIFELINE = `trap 'kill $!; wait; exit' TERM
echo "ready $report"
exec 3<&0
while read -r group; do [ -z "$group" ] || kill -KILL "-$group" 2>/dev/null; done <&3 &
wait`;

export interface HelperPlan {
  /** Becomes part of the container's name. */
  purpose: 'debug' | 'forward' | 'tools';
  image: Pick<Image, 'Id' | 'Config'>;
  platform?: string;
  shell?: string;
  /** Shell commands to run first. They may set `report`, or print a complaint and exit. */
  setup?: string;
  user?: string;
  host?: Partial<CreateRequest['HostConfig']>;
}

/** A container that exists only while this command runs. */
export class Helper {
  /** Resolves when the started helper has exited, or the connection to it has been lost. */
  ended: Promise<void> = Promise.resolve();
  /** Use this for the helper's execs. Engine 20.10 can leave their streams open after the helper has ended. */
  readonly execEngine: Engine;
  private readonly overdue = new AbortController();
  private lifeline: HijackedConnection | undefined;
  private heartbeat: NodeJS.Timeout | undefined;
  private removal: Promise<void> | undefined;

  private constructor(
    private readonly io: Io,
    private readonly engine: Engine,
    readonly name: string,
  ) {
    const signal = AbortSignal.any([engine.signal, this.overdue.signal]);
    setMaxListeners(0, signal);
    this.execEngine = engine.with({ signal });
  }

  /** The caller must call `remove`, whether or not it starts the helper. */
  static async create(io: Io, engine: Engine, plan: HelperPlan): Promise<Helper> {
    const helper = new Helper(io, engine, `berth-${plan.purpose}-${randomBytes(6).toString('hex')}`);
    const { name } = helper;
    try {
      // Ctrl-C must not abandon this call, since the container could then appear after our attempt to remove it.
      await containers.create(engine.forCleanup(), requestFor(name, plan), { name, platform: plan.platform });
    } catch (error) {
      if (!isRefusal(error)) await helper.remove();
      throw error;
    }
    return helper;
  }

  /** Resolves to the script's `report`, once its setup has finished. */
  async start(): Promise<string> {
    const { engine, name } = this;
    const lifeline = await containers.attach(engine, name, { stdin: true, stdout: true, stderr: true });
    this.lifeline = lifeline;
    const ready = awaitedLater(
      new Promise<string>((resolve, reject) => {
        this.ended = readOutput(lifeline, resolve).then(reject, reject);
      }),
    );
    const abortExecs = (): void => this.overdue.abort(new BerthError(`the helper container ${name} has ended`));
    this.ended.then(() => setTimeout(abortExecs, LAST_OUTPUT_MS).unref());
    await containers.start(engine.forCleanup(), name).catch((error: unknown) => {
      const lacksShell = isRefusal(error) && /exec: ".*sh"|executable file .*not found/.test(error.reason);
      throw lacksShell ? new HelperSetupError('it has no "sh" that can run', { cause: error }) : error;
    });
    this.heartbeat = setInterval(() => this.send(''), HEARTBEAT_MS).unref();
    return abortable(ready, engine.signal);
  }

  /** The Engine API cannot end an exec, so the helper's own script does it. `leader` is the exec's process ID. */
  killProcessGroup(leader: number): void {
    this.send(String(leader));
  }

  /** Never fails, and is safe to call more than once. */
  remove(): Promise<void> {
    this.removal ??= this.removeContainer();
    return this.removal;
  }

  private send(line: string): void {
    if (this.lifeline?.socket.writable) this.lifeline.socket.write(`${line}\n`);
  }

  private async removeContainer(): Promise<void> {
    const { io, name } = this;
    const engine = this.engine.forCleanup().with({ timeout: REMOVAL_TIMEOUT_MS });
    clearInterval(this.heartbeat);
    this.lifeline?.body.cancel();
    // The engine may be removing it too. Wait for that, so that nothing is left when this command exits.
    for (const deadline = Date.now() + REMOVAL_TIMEOUT_MS; ; await sleep(20, engine.signal)) {
      try {
        return await containers.remove(engine, name, { force: true, volumes: true });
      } catch (error) {
        if (isNotFound(error)) return;
        if (isRefusal(error) && Date.now() < deadline) continue;
        // An engine that has lost our connection ends a started helper by itself.
        if (error instanceof ConnectionError && this.heartbeat) return;
        return io.stderr.warn(`could not remove the helper container ${name}: ${messageOf(error)}`);
      }
    }
  }
}

function requestFor(name: string, { image, shell = 'sh', setup = '', user = '0:0', host }: HelperPlan): CreateRequest {
  const request = emptyRequest();
  // Inherited labels would make Compose or a reverse proxy treat the helper as the service. They cannot be removed,
  // only emptied.
  const emptied = Object.keys(image.Config?.Labels ?? {}).map((key) => [key, '']);
  Object.assign(request.Config, {
    Image: image.Id,
    Entrypoint: [shell, '-c', `report=\n${setup}\n${LIFELINE}`],
    User: user,
    WorkingDir: '/',
    Labels: { ...Object.fromEntries(emptied), [HELPER_LABEL]: encodeLabel(name, thisProcess()) },
    Healthcheck: { Test: ['NONE'] },
    StopSignal: 'SIGTERM',
    ...{ OpenStdin: true, StdinOnce: true, AttachStdin: true, AttachStdout: true, AttachStderr: true },
  } satisfies Partial<CreateRequest['Config']>);
  Object.assign(request.HostConfig, { AutoRemove: true, LogConfig: { Type: 'none', Config: {} }, ...host });
  return request;
}

/** Reads the helper's output to its end. Resolves to the error that applies if the helper never became ready. */
async function readOutput({ body }: HijackedConnection, onReady: (report: string) => void): Promise<HelperSetupError> {
  const output = { stdout: '', stderr: '' };
  const decoder = new StdcopyDecoder((stream, chunk, start, end) => {
    output[stream] = (output[stream] + chunk.toString('utf8', start, end)).slice(-MOST_OUTPUT_KEPT);
    const report = /^ready (.*)\n/m.exec(output.stdout)?.[1];
    if (report !== undefined) onReady(report);
  });
  for await (const chunk of body) decoder.push(chunk);
  return new HelperSetupError(`${output.stderr}${output.stdout}`.trim() || 'the helper container exited at once');
}

/** A helper's script could not run, or exited before it was ready. The message is what it printed. */
export class HelperSetupError extends BerthError {}
