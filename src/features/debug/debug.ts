import { sleep } from '../../base/concurrency.ts';
import { BerthError, messageOf } from '../../base/errors.ts';
import type { Io } from '../../cli/io.ts';
import * as containers from '../../engine/containers.ts';
import type { Engine } from '../../engine/engine.ts';
import { isCutOff, unlessMissing } from '../../engine/errors.ts';
import * as execs from '../../engine/execs.ts';
import * as images from '../../engine/images.ts';
import type { Container } from '../../engine/types/container.ts';
import { execStart, runAttached } from '../containers/run/exec.ts';
import { planSession, type SessionOptions } from '../containers/run/session.ts';
import type { Helper } from '../helpers/helper.ts';
import { describeHost, type HelperHost, hasProcesses, isSameRun } from '../helpers/namespaces.ts';
import { sweepLeftovers } from '../helpers/sweep.ts';
import { findOrPull, findToolsImage } from '../helpers/tools-image.ts';
import { Cleanups } from './cleanups.ts';
import { type CopyPlan, startCopy, TOOLS_PATH } from './copy.ts';
import { openWithBusybox, openWithToolbox, TARGET_LINK } from './sidecar.ts';
import { Snapshot } from './snapshot.ts';
import { surroundingsOf } from './surroundings.ts';
import { busyboxWorkspace, type TargetConfig, type Workspace } from './workspace.ts';

/** The engine, too, counts a run as a success once it has lasted this long. */
const STABLE_UPTIME_SECONDS = 10;

/** The exit code of a process that was killed, as all are when their container stops. */
const KILLED = 137;

export interface DebugRequest {
  /** The name of a container, or else of an image. */
  target: string;
  /** Empty for a shell. */
  command: readonly string[];
  /** The image of --image. */
  toolbox?: string;
}

/** Resolves to the command's exit code. */
export async function debug(io: Io, engine: Engine, request: DebugRequest): Promise<number> {
  const { target, command } = request;
  // A command's output must not pass through a terminal when it is redirected, since that changes its line ends.
  const tty = io.stdin.isTerminal && (command.length === 0 || (io.stdout.isTerminal && io.stderr.isTerminal));
  const plan = planSession(io, { stdin: true, tty });
  const container = await unlessMissing(containers.inspect(engine, target));
  const host = await describeHost(engine, 'debug');
  const session = new DebugSession(io, host);
  await sweepLeftovers(io, host);
  try {
    const workspace = await session.open(request, container);
    if (request.toolbox) io.stderr.line(`The files of ${target} are under ${TARGET_LINK}.`);
    return await session.run(workspace, command, plan);
  } finally {
    await session.cleanups.run();
  }
}

class DebugSession {
  readonly cleanups = new Cleanups();
  private readonly engine: Engine;
  private toolbox: images.Image | undefined;
  /** The running container whose processes the helper shares. */
  private joined: Container | undefined;

  constructor(
    private readonly io: Io,
    private readonly host: HelperHost,
  ) {
    this.engine = host.engine;
  }

  async open({ target, toolbox }: DebugRequest, container: Container | undefined): Promise<Workspace> {
    if (toolbox) this.toolbox = await findOrPull(this.io, this.engine, toolbox);
    if (!container) return this.openImage(target);
    if (this.keepsCrashing(container)) return this.openSnapshot(container, 'keeps restarting');
    if (!hasProcesses(container)) return this.openSnapshot(container, 'is not running');
    try {
      return await this.join(container);
    } catch (error) {
      if (isCutOff(error) || !(await this.hasStopped(container))) throw error;
      await this.cleanups.run();
      return this.openSnapshot(container, 'has just stopped');
    }
  }

  async run(
    { helper, prefix, shell, env }: Workspace,
    command: readonly string[],
    plan: SessionOptions,
  ): Promise<number> {
    const { io } = this;
    const engine = helper.execEngine;
    let exitCode: number;
    try {
      const id = await execs.create(engine, helper.name, {
        ...execStart(io, plan.tty),
        Cmd: [...prefix, ...(command.length > 0 ? command : shell)],
        Env: env,
        Privileged: false,
        ...{ AttachStdin: true, AttachStdout: true, AttachStderr: true, DetachKeys: plan.detachKeys },
      });
      exitCode = await runAttached(io, engine, id, plan);
    } catch (error) {
      // When the helper is killed, the engine may remove it before we have read the exit code.
      if (isCutOff(error) || !(await hasEnded(io, helper))) throw error;
      exitCode = KILLED;
    }
    if (exitCode === KILLED && (await hasEnded(io, helper))) await this.explainEnd(helper);
    return exitCode;
  }

  private async join(container: Container): Promise<Workspace> {
    const { io, host, cleanups, toolbox } = this;
    const workspace = toolbox
      ? await openWithToolbox(io, host, cleanups, container, toolbox, container.Config)
      : await openWithBusybox(io, host, cleanups, container, await findToolsImage(io, this.engine));
    this.joined = container;
    return workspace;
  }

  private async openImage(name: string): Promise<Workspace> {
    const { io, engine } = this;
    const image = await findOrPull(io, engine, name, io.env.DOCKER_DEFAULT_PLATFORM).catch((error: unknown) => {
      if (isCutOff(error)) throw error;
      throw new BerthError(`No such container or image: ${name}\n${messageOf(error)}`);
    });
    const tools = await findToolsImage(io, engine);
    if (io.stderr.isTerminal)
      io.stderr.line(`This is a temporary container of the image ${name}. Changes are lost on exit.`);
    return this.openCopy({ image, tools }, image.Config ?? {});
  }

  private async openSnapshot(container: Container, state: string): Promise<Workspace> {
    const { io, engine, host } = this;
    const name = containers.nameInRecord(container);
    const tools = await findToolsImage(io, engine);
    io.stderr.line(
      `${name} ${state}, so this is a snapshot of it with its volumes. Changes outside volumes are lost on exit.`,
    );
    const snapshot = this.cleanups.add(await Snapshot.take(io, host, container));
    const image = (await images.document(engine, snapshot.id)).value;
    const surroundings = await surroundingsOf(host, container);
    return this.openCopy({ image, tools, snapshot, surroundings }, container.Config);
  }

  private async openCopy(plan: CopyPlan, config: TargetConfig): Promise<Workspace> {
    const { io, engine, host, cleanups, toolbox } = this;
    const copy = await startCopy(io, engine, cleanups, plan);
    if (!toolbox) return busyboxWorkspace(copy, TOOLS_PATH, config);
    return openWithToolbox(io, host, cleanups, await containers.inspect(engine, copy.name), toolbox, config);
  }

  /** A shell in such a container would be killed by its next crash. */
  private keepsCrashing({ State, RestartCount = 0 }: Container): boolean {
    if (State.Restarting) return true;
    const isYoung = this.host.now - Date.parse(State.StartedAt) / 1000 < STABLE_UPTIME_SECONDS;
    return State.Running && !State.Paused && RestartCount >= 2 && isYoung;
  }

  /** It asks more than once, because the engine records an exit a moment after it has happened. */
  private async hasStopped(before: Container): Promise<boolean> {
    for (const delay of [0, 100, 400]) {
      await sleep(delay, this.io.signal);
      const now = await unlessMissing(containers.inspect(this.engine, before.Id));
      if (!now || !isSameRun(before, now)) return true;
    }
    return false;
  }

  private async explainEnd(helper: Helper): Promise<void> {
    const { io, joined } = this;
    const name = joined && (await this.hasStopped(joined)) ? containers.nameInRecord(joined) : undefined;
    const reason = name ? `${name} stopped or restarted` : `the helper container ${helper.name} was stopped`;
    io.stderr.line(`The debug session ended, because ${reason}.`);
  }
}

/** The helper's own stream ends a moment after that of a command which was killed with it. */
function hasEnded(io: Io, helper: Helper): Promise<boolean> {
  const timer = new AbortController();
  const waited = sleep(1000, AbortSignal.any([io.signal, timer.signal])).then(() => false);
  return Promise.race([helper.ended.then(() => true), waited]).finally(() => timer.abort());
}
