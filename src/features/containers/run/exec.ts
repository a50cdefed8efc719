import { sleep } from '../../../base/concurrency.ts';
import { BerthError } from '../../../base/errors.ts';
import type { Io } from '../../../cli/io.ts';
import type { Engine } from '../../../engine/engine.ts';
import * as execs from '../../../engine/execs.ts';
import { AttachSession, DETACHED, type SessionOptions } from './session.ts';

export function execStart({ stdout: { size } }: Io, tty: boolean): execs.ExecStart {
  return { Tty: tty, ConsoleSize: tty && size ? [size.rows, size.columns] : undefined };
}

/** Starts an exec that has been created, and connects our streams to it. Resolves to its exit code. */
export async function runAttached(io: Io, engine: Engine, id: string, plan: SessionOptions): Promise<number> {
  const session = new AttachSession(io, await execs.startAttached(engine, id, execStart(io, plan.tty)), plan);
  session.followTerminalSize((size) => execs.resize(engine, id, size));
  if ((await session.finished) === 'detached') throw new BerthError(DETACHED);
  return exitCodeOf(engine, id);
}

/**
 * The engine may close the streams shortly before it records the exit. If it never records one, the connection was
 * lost.
 */
async function exitCodeOf(engine: Engine, id: string): Promise<number> {
  for (let delay = 5; delay < 2000; delay *= 2) {
    const { Running, ExitCode } = await execs.inspect(engine, id);
    if (!Running && ExitCode !== null) return ExitCode;
    await sleep(delay, engine.signal);
  }
  throw new BerthError('unexpected EOF: the connection to the command was lost while it is still running');
}
