import { awaitedLater, sleep } from '../../../base/concurrency.ts';
import * as containers from '../../../engine/containers.ts';
import type { Engine } from '../../../engine/engine.ts';
import type { Container } from '../../../engine/types/container.ts';
import { LineTail } from '../diagnosis.ts';

/** An exit that has happened is reported at once, so this is only a bound. */
const REPORT_MS = 1000;

export interface LastWords {
  /** The container as it ended, though the engine may have forgotten it, and its last lines. */
  ended(current: Container | undefined): Promise<{ container?: Container; lines?: string[] }>;
  stop(): void;
}

/** A container that has --rm takes its log and its exit code with it, so we listen from before its start. */
export async function recordLastWords(engine: Engine, container: Container): Promise<LastWords> {
  const { body } = await containers.attach(engine, container.Id, { stdin: false, stdout: true, stderr: true });
  const exit = awaitedLater((await containers.wait(engine, container.Id, 'next-exit')).exitCode());
  const tail = new LineTail();
  tail.read(body, container.Config.Tty).catch(() => {});
  return {
    async ended(current) {
      if (current) return { container: current, lines: tail.lines };
      const ExitCode = await Promise.race([exit.catch(() => undefined), sleep(REPORT_MS, engine.signal)]);
      if (ExitCode === undefined) return {};
      return {
        container: { ...container, State: { ...container.State, Status: 'exited', ExitCode } },
        lines: tail.lines,
      };
    },
    stop: () => body.cancel(),
  };
}
