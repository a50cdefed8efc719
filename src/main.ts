import { basename } from 'node:path';
import { tree } from '../commands/index.ts';
import { adoptEnvironment } from './base/environment.ts';
import { BerthError, describeUnexpected, Interrupted } from './base/errors.ts';
import { type ExitStatus, letThreadsFinish, overrideNodeExit } from './base/exit.ts';
import { setShellDirectory } from './base/paths.ts';
import { dispatch } from './cli/dispatch.ts';
import { Interrupts } from './cli/interrupts.ts';
import { setLocalZone } from './format/go/zone-name.ts';
import { Input } from './streams/input.ts';
import { Output, OutputQueue } from './streams/output.ts';
import { Spinner } from './streams/spinner.ts';

/** Set by the build. It is true in the single binary, and false in the launcher, which Node runs as a script. */
declare const IS_BINARY: boolean;

/** After a signal, the reader of our output has this long to accept what is still queued. */
const LAST_WRITES_MS = 1000;

const executable = IS_BINARY ? process.argv0 : (process.argv[1] ?? 'berth');
const name = basename(executable).replace(/\.(exe|cjs)$/i, '');
const env = adoptEnvironment(process.env);
setLocalZone(env.TZ);
setShellDirectory(env.PWD);
const interrupts = new Interrupts(() => void exitProcess(endingOf(interrupts.signal.reason)));
const queue = new OutputQueue(interrupts.signal, (error) => interrupts.abort(error));
const stdout = new Output(1, queue, env);
const stderr = new Output(2, queue, env);
const spinner = new Spinner(stderr, queue);

function endingOf(error: unknown): ExitStatus {
  if (error instanceof Interrupted) return { exitCode: error.exitCode, signal: error.signal };
  return { exitCode: error instanceof BerthError ? error.exitCode : 1 };
}

/** Prints an error, and returns the exit status that it calls for. */
function report(error: unknown): ExitStatus {
  const message = error instanceof BerthError ? error.message : describeUnexpected(name, error);
  if (message) stderr.line(message);
  if (env.BERTH_STACK_TRACE && error instanceof Error && !(error instanceof BerthError)) stderr.line(error.stack);
  return endingOf(error);
}

/** Waits until all output is written, because exiting would discard anything that a pipe has not accepted yet. */
async function finishOutput(outcome: ExitStatus | { error: unknown }): Promise<ExitStatus> {
  spinner.suspend();
  const { signal } = interrupts;
  const ending = 'exitCode' in outcome ? outcome : signal.aborted ? undefined : report(outcome.error);
  await stdout.flush().catch(() => {});
  if (ending && !signal.aborted) return ending;
  const aborted = report(signal.reason);
  await Promise.race([queue.drained(), new Promise((resolve) => setTimeout(resolve, LAST_WRITES_MS))]);
  return aborted;
}

async function exitProcess(ending: ExitStatus): Promise<never> {
  await letThreadsFinish();
  process.once('exit', () => overrideNodeExit(ending));
  process.exit(ending.exitCode);
}

let isFinishing = false;

/** Only the first outcome counts. Otherwise an error raised while reporting an error would cause a loop. */
function finish(outcome: ExitStatus | { error: unknown }): void {
  if (isFinishing) return;
  isFinishing = true;
  finishOutput(outcome).then(exitProcess, () => exitProcess({ exitCode: 1 }));
}

// If the event loop runs out of work before the command finishes, the process must not report success.
process.exitCode = 1;
process.on('uncaughtException', (error) => finish({ error }));

const processIo = {
  name,
  executable,
  env,
  stdin: new Input(interrupts.signal),
  stdout,
  stderr,
  spinner,
  interrupts,
  commandNames: tree.children.filter((child) => !child.yieldsToPlugin).map((child) => child.name),
};
dispatch(tree, process.argv.slice(2), processIo).then(
  (exitCode) => finish({ exitCode }),
  (error: unknown) => finish({ error }),
);
