import { setMaxListeners } from 'node:events';
import { BerthError, Interrupted } from '../base/errors.ts';

const ENDING_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
type EndingSignal = (typeof ENDING_SIGNALS)[number];

export function isEndingSignal(signal: string): signal is EndingSignal {
  return (ENDING_SIGNALS as readonly string[]).includes(signal);
}

type SignalHandler = (signal: NodeJS.Signals) => void;

/** Turns signals and failed writes into one abort signal, so that every command unwinds through its `finally` blocks. */
export class Interrupts {
  private readonly controller = new AbortController();
  private interceptor: SignalHandler | undefined;
  private received = 0;

  /** Node forgets that nohup had it ignore SIGHUP, so it must be told. */
  constructor(private readonly ignoresHangUp: boolean) {
    setMaxListeners(0, this.controller.signal);
    for (const signal of ENDING_SIGNALS) process.on(signal, () => this.receive(signal));
    // Without a listener, Node opens its debugger on this one.
    if (process.platform !== 'win32') process.on('SIGUSR1', () => {});
  }

  get signal(): AbortSignal {
    return this.controller.signal;
  }

  abort(reason: BerthError): void {
    this.controller.abort(reason);
  }

  /** Hands the ending signals and `others` to the handler instead, until the returned function is called. */
  intercept(handler: SignalHandler, others: readonly NodeJS.Signals[] = []): () => void {
    this.interceptor = handler;
    for (const signal of others) process.on(signal, handler);
    return () => {
      this.interceptor = undefined;
      for (const signal of others) process.off(signal, handler);
    };
  }

  /** Dies of the signal itself. Unlike exiting, that does not wait for a thread that is stuck in a write. */
  die(signal: NodeJS.Signals): void {
    if (process.getBuiltinModule('node:tty').isatty(0) && process.stdin.isRaw) process.stdin.setRawMode(false);
    process.removeAllListeners(signal);
    process.kill(process.pid, signal);
  }

  private receive(signal: EndingSignal): void {
    // A container may ignore signals, and undoing work can take a while. The third says that the user will not wait.
    const insists = signal !== 'SIGHUP' && ++this.received >= 3;
    if (insists && this.signal.aborted) this.die(signal);
    else if (insists) this.abort(new BerthError('\ngot 3 SIGTERM/SIGINTs, forcefully exiting'));
    else if (this.interceptor) this.interceptor(signal);
    else if (signal !== 'SIGHUP' || !this.ignoresHangUp) this.abort(new Interrupted(signal));
  }
}
