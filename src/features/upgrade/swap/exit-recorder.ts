import { awaitedLater, sleep } from '../../../base/concurrency.ts';
import * as containers from '../../../engine/containers.ts';
import type { Engine } from '../../../engine/engine.ts';
import type { Container } from '../../../engine/types/container.ts';
import { LineTail } from '../../containers/diagnosis.ts';

/** An exit that has happened is reported at once, so this is only a bound. */
const REPORT_MS = 1000;

/** The states that the engine shows for a --rm container that has exited, until it has removed it. */
const VANISHING_STATES = ['dead', 'removing'];

export interface ExitRecorder {
  /** The container as it ended, although the engine may have forgotten it, and its last lines. */
  ended(current: Container | undefined): Promise<{ container?: Container; lines?: string[] }>;
  stop(): void;
}

/** A container that has --rm takes its log and its exit code with it, so both are recorded from before its start. */
export async function recordExit(engine: Engine, container: Container): Promise<ExitRecorder> {
  const { body } = await containers.attach(engine, container.Id, { stdin: false, stdout: true, stderr: true });
  const watch = await containers.wait(engine, container.Id, 'next-exit').catch((error: unknown) => {
    body.cancel();
    throw error;
  });
  const exit = awaitedLater(watch.exitCode());
  const tail = new LineTail();
  const reading = tail.read(body, container.Config.Tty).catch(() => {});
  const shortly = <T>(promise: Promise<T>): Promise<T | undefined> =>
    Promise.race([promise.catch(() => undefined), sleep(REPORT_MS, engine.signal).then(() => undefined)]);
  return {
    async ended(current) {
      if (current && !VANISHING_STATES.includes(current.State.Status)) return { container: current, lines: tail.lines };
      const ExitCode = current?.State.ExitCode ?? (await shortly(exit));
      if (ExitCode === undefined) return {};
      await shortly(reading);
      const State = { ...(current ?? container).State, Status: 'exited', Running: false, ExitCode };
      return { container: { ...container, State }, lines: tail.lines };
    },
    stop: () => body.cancel(),
  };
}
