import { basename } from 'node:path';
import { tree } from '../commands/index.ts';
import { BerthError, Interrupted, messageOf } from './base/errors.ts';
import { setShellDirectory } from './base/paths.ts';
import { dispatch } from './cli/dispatch.ts';
import { Interrupts } from './cli/interrupts.ts';
import { setLocalZone } from './format/go/zone-name.ts';
import { Input } from './streams/input.ts';
import { Output, OutputQueue } from './streams/output.ts';
import { Spinner } from './streams/spinner.ts';

/** Set by the build: the single binary is its own process, while the launcher is a script of node's. */
declare const IS_BINARY: boolean;

/** After a signal, a reader gets this long to take what we still hold. */
const LAST_WRITES_MS = 1000;

const executable = IS_BINARY ? process.argv0 : (process.argv[1] ?? 'berth');
const name = basename(executable).replace(/\.(exe|cjs)$/i, '');
const { env } = process;
setLocalZone(env.TZ);
setShellDirectory(env.PWD);
// Shells put the program that they started into "_".
const interrupts = new Interrupts(basename(env._ ?? '') === 'nohup');
const queue = new OutputQueue(interrupts.signal, (error) => interrupts.abort(error));
const stdout = new Output(1, queue, env);
const stderr = new Output(2, queue, env);
const spinner = new Spinner(stderr, queue);

/** Prints a failure, and gives its exit code. */
function report(error: unknown): number {
  if (!(error instanceof BerthError)) {
    // What we did not foresee is most often a reply of another shape than the Engine API promises.
    stderr.line(`${name}: unexpected failure, perhaps from a malformed reply: ${messageOf(error)}`);
    if (env.BERTH_STACK_TRACE && error instanceof Error) stderr.line(error.stack);
    return 1;
  }
  if (error.message) stderr.line(error.message);
  return error.exitCode;
}

/** Exits only when all output is written, since exiting cuts off what a pipe has not taken yet. */
async function finish(outcome: { exitCode: number } | { error: unknown }): Promise<void> {
  spinner.suspend();
  const { signal } = interrupts;
  let exitCode = 'exitCode' in outcome ? outcome.exitCode : signal.aborted ? 1 : report(outcome.error);
  await stdout.flush().catch(() => {});
  if (signal.aborted) {
    const { reason } = signal;
    exitCode = report(reason);
    const signalled = reason instanceof Interrupted && reason.signal !== 'SIGPIPE' ? reason.signal : 'SIGTERM';
    setTimeout(() => interrupts.die(signalled), LAST_WRITES_MS);
    await queue.drained();
  }
  process.exit(exitCode);
}

// A drained event loop must never look like success.
process.exitCode = 1;
process.on('uncaughtException', (error) => void finish({ error }));

const processIo = {
  name,
  executable,
  env,
  stdin: new Input(interrupts.signal),
  stdout,
  stderr,
  spinner,
  interrupts,
  commandNames: tree.children.map((child) => child.name),
};
dispatch(tree, process.argv.slice(2), processIo).then(
  (exitCode) => finish({ exitCode }),
  (error: unknown) => finish({ error }),
);
