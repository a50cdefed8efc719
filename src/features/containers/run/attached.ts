import { awaitedLater, sleep } from '../../../base/concurrency.ts';
import { BerthError, Interrupted, messageOf } from '../../../base/errors.ts';
import type { Io } from '../../../cli/io.ts';
import { CLI_FAILURE } from '../../../cli/usage-errors.ts';
import * as containers from '../../../engine/containers.ts';
import type { Engine } from '../../../engine/engine.ts';
import { EngineError } from '../../../engine/errors.ts';
import { subscribe } from '../../../engine/events.ts';
import { forwardSignals } from './forward-signals.ts';
import { AttachSession, type SessionOptions } from './session.ts';

export interface AttachedRun {
  id: string;
  session: SessionOptions;
  stdout: boolean;
  stderr: boolean;
  forwardsSignals: boolean;
  /** The container has --rm, so we return only when its name is free again. */
  removesItself: boolean;
  /** Omitted for a container that is already running. */
  start?: () => Promise<void>;
  /** Runs when we are attached and the container is running. */
  onStarted?: () => Promise<void>;
}

/**
 * Attaches, begins to wait, and only then starts, so that neither the first output nor a quick exit is missed.
 * Resolves to the container's exit code.
 */
export async function runAttached(io: Io, engine: Engine, run: AttachedRun): Promise<number | 'detached'> {
  const { id, stdout, stderr, session: options } = run;
  const connection = await containers.attach(engine, id, {
    stdin: options.stdin,
    stdout,
    stderr,
    detachKeys: options.detachKeys,
  });
  const session = new AttachSession(io, connection, options);
  let stopForwarding: (() => void) | undefined;
  try {
    const { exit } = await watchExit(engine, run);
    const started = run.start?.() ?? Promise.resolve();
    if (run.forwardsSignals) stopForwarding = forwardSignals(io, engine, id, started, options.tty);
    await started.catch(async (error: unknown) => {
      if (run.removesItself) await awaitRemoval(engine, id, error);
      throw error;
    });
    session.followTerminalSize((size) => containers.resize(engine, id, size));
    await run.onStarted?.();
    // With no output attached, the connection stays open after the exit.
    if (!stdout && !stderr) exit.finally(() => session.close()).catch(() => {});
    return (await session.finished) === 'detached' ? 'detached' : await exit;
  } finally {
    stopForwarding?.();
    session.close();
  }
}

/** The engine removes a --rm container that it could not start, but only shortly after it reports the error. */
export async function awaitRemoval(engine: Engine, id: string, startError: unknown): Promise<void> {
  if (!(startError instanceof EngineError || (startError as Error).cause instanceof EngineError)) return;
  const removed = containers.wait(engine, id, 'removed').then(({ exitCode }) => exitCode());
  await Promise.race([removed.catch(() => {}), sleep(containers.PROBE_TIMEOUT_MS, engine.signal)]);
}

async function watchExit(
  engine: Engine,
  { id, removesItself, start }: AttachedRun,
): Promise<{ exit: Promise<number> }> {
  const explain = (error: unknown): never => {
    if (error instanceof Interrupted) throw error;
    throw new BerthError(`error waiting for container: ${messageOf(error)}`, { exitCode: CLI_FAILURE });
  };
  const condition = removesItself ? 'removed' : start ? 'next-exit' : 'not-running';
  const watch = (await engine.supports('1.30'))
    ? await containers.wait(engine, id, condition)
    : await watchByEvents(engine, id, removesItself);
  return { exit: awaitedLater(watch.exitCode().catch(explain)) };
}

/** Before API 1.30, a wait on a container that has not started yet returns at once. */
async function watchByEvents(
  engine: Engine,
  id: string,
  untilRemoved: boolean,
): Promise<{ exitCode(): Promise<number> }> {
  const events = await subscribe(engine, [['container', id]], {});
  return {
    async exitCode() {
      let code = CLI_FAILURE;
      for await (const { Action, Actor } of events) {
        if (Action === 'die') code = Number(Actor.Attributes?.exitCode);
        // Before API 1.25, --rm was the client's job.
        if (Action === 'die' && untilRemoved && !(await engine.supports('1.25')))
          await containers.remove(engine, id, { volumes: true });
        if (Action === (untilRemoved ? 'destroy' : 'die')) break;
      }
      return code;
    },
  };
}
