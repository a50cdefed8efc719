import { constants } from 'node:os';
import { schedule } from '../../../base/concurrency.ts';
import { Interrupted, messageOf } from '../../../base/errors.ts';
import { isEndingSignal } from '../../../cli/interrupts.ts';
import type { Io } from '../../../cli/io.ts';
import * as containers from '../../../engine/containers.ts';
import type { Engine } from '../../../engine/engine.ts';

const OTHER_SIGNALS = 'HUP QUIT USR1 USR2 ALRM ABRT CONT TSTP WINCH IO PWR SYS TRAP VTALRM XCPU XFSZ STKFLT'.split(' ');

/** How long Ctrl-C waits for a start that is in progress before it aborts the command instead. */
const START_GRACE_MS = 2000;

/**
 * Forwards our signals to the container until the returned function is called. A signal that arrives before `started`
 * resolves is delayed until then, because the engine would drop it.
 */
export function forwardSignals(
  io: Io,
  engine: Engine,
  id: string,
  started: Promise<unknown>,
  tty: boolean,
): () => void {
  // With a terminal, our resize call already causes a SIGWINCH in the container.
  const others = OTHER_SIGNALS.filter((name) => !(tty && name === 'WINCH')).map(
    (name) => `SIG${name}` as NodeJS.Signals,
  );
  let queue = started;
  return io.interrupts.intercept(
    (signal) => {
      if (isEndingSignal(signal)) {
        const cancel = schedule(START_GRACE_MS, () => io.interrupts.abort(new Interrupted(signal)));
        started.then(cancel, cancel);
      }
      // Send the signal by name, because the engine's system may number signals differently.
      queue = queue
        .then(() => containers.kill(engine, id, signal.slice('SIG'.length)))
        .catch((error: unknown) => io.debug(`forwarding ${signal} failed: ${messageOf(error)}`));
    },
    { others: others.filter((signal) => signal in constants.signals) },
  );
}
