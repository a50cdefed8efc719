import { setMaxListeners } from 'node:events';
import { BerthError, Interrupted } from '../base/errors.ts';
import { ignoresHangUp } from '../base/signals.ts';

const ENDING_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
type EndingSignal = (typeof ENDING_SIGNALS)[number];

/**
 * A Go program ignores these signals. In Node, SIGUSR1 would open the debugger and the others would kill the process.
 */
const HARMLESS_SIGNALS = ['SIGUSR1', 'SIGUSR2', 'SIGALRM', 'SIGVTALRM', 'SIGXCPU', 'SIGIO', 'SIGPWR'] as const;

const LISTENED_FOR: readonly NodeJS.Signals[] =
  process.platform === 'win32' ? ENDING_SIGNALS : [...ENDING_SIGNALS, 'SIGQUIT', ...HARMLESS_SIGNALS];

/** The exit code of a Go program after SIGQUIT. */
const QUIT_EXIT_CODE = 2;

export function isEndingSignal(signal: string): signal is EndingSignal {
  return (ENDING_SIGNALS as readonly string[]).includes(signal);
}

/** A program such as `timeout` signals both its child and the child's group. A repeat within this time is not a second Ctrl-C. */
const ECHO_MS = 100;

type SignalHandler = (signal: NodeJS.Signals) => void;

interface Interception {
  /** The signals to intercept in addition to SIGINT and SIGTERM. */
  others?: readonly NodeJS.Signals[];
  /** Whether the message about a third signal begins with a line break, as it does by default. */
  breaksLine?: boolean;
}

/** Turns signals and failed writes into one abort signal, so that every command unwinds through its `finally` blocks. */
export class Interrupts {
  private readonly controller = new AbortController();
  private interceptor: { handler: SignalHandler; signals: readonly NodeJS.Signals[]; breaksLine: boolean } | undefined;
  private received = 0;
  private readonly repeat = new AbortController();
  private firstSignalAt = Infinity;

  /** `giveUp` ends the program without waiting for the command to unwind. */
  constructor(private readonly giveUp: () => void) {
    setMaxListeners(0, this.controller.signal, this.repeat.signal);
    for (const signal of LISTENED_FOR) process.on(signal, () => this.receive(signal));
  }

  get signal(): AbortSignal {
    return this.controller.signal;
  }

  /** Fires on a second Ctrl-C, which asks a command that is cleaning up to hurry. */
  get repeated(): AbortSignal {
    return this.repeat.signal;
  }

  abort(reason: BerthError): void {
    this.controller.abort(reason);
  }

  /** Sends SIGINT and SIGTERM to the handler instead of aborting, until the returned function is called. */
  intercept(handler: SignalHandler, { others = [], breaksLine = true }: Interception = {}): () => void {
    this.interceptor = { handler, signals: ['SIGINT', 'SIGTERM', ...others], breaksLine };
    const added = others.filter((signal) => !LISTENED_FOR.includes(signal));
    for (const signal of added) process.on(signal, handler);
    return () => {
      this.interceptor = undefined;
      for (const signal of added) process.off(signal, handler);
    };
  }

  private receive(signal: NodeJS.Signals): void {
    if (signal === 'SIGINT' && this.signal.aborted && Date.now() - this.firstSignalAt > ECHO_MS)
      this.repeat.abort(new Interrupted(signal));
    if (isEndingSignal(signal)) this.firstSignalAt = Math.min(this.firstSignalAt, Date.now());
    // A container may ignore signals, and cleanup can be slow. A third signal means that the user will not wait.
    const insists = (signal === 'SIGINT' || signal === 'SIGTERM') && ++this.received >= 3;
    if (insists && this.signal.aborted) this.giveUp();
    else if (insists) this.abort(this.forcedExit());
    else if (this.interceptor?.signals.includes(signal)) this.interceptor.handler(signal);
    else if (signal === 'SIGQUIT') this.abort(new BerthError('SIGQUIT: quit', { exitCode: QUIT_EXIT_CODE }));
    else if (isEndingSignal(signal) && !(signal === 'SIGHUP' && ignoresHangUp())) this.abort(new Interrupted(signal));
  }

  private forcedExit(): BerthError {
    const lineBreak = this.interceptor?.breaksLine === false ? '' : '\n';
    return new BerthError(`${lineBreak}got 3 SIGTERM/SIGINTs, forcefully exiting`);
  }
}
