import { onAbort, schedule } from '../../base/concurrency.ts';
import type { Pace } from '../pace.ts';

/** A call that may take seconds, as `stop` does, is lengthy. Nobody can wait for the end of a stream. */
type Kind = 'quick' | 'lengthy' | 'stream';

/** A call that lasts longer counts as a stream from then on. It is more than the default grace period of `stop`. */
const LONGEST_CALL_MS = 15_000;

/**
 * Holds calls back so that they fit in the sessions of the logins that the streams need anyway. A call waits only for
 * calls that are under way and will soon end or count as streams, so none waits for ever.
 */
export class CallQueue {
  private readonly underWay: Record<Kind, number> = { quick: 0, lengthy: 0, stream: 0 };
  private readonly waiting = new Set<{ kind: Kind; admit(): void }>();

  constructor(private readonly sessionsPerLogin: () => number) {}

  /** Resolves when it is the call's turn, to the function that says that it is over. That may be called twice. */
  enter(pace: Pace, signal: AbortSignal): Promise<() => void> {
    const kind = pace === 'quick' || pace === 'stream' ? pace : 'lengthy';
    return new Promise((resolve, reject) => {
      const admit = (): void => {
        stopListening();
        resolve(this.begin(kind));
      };
      const waiter = { kind, admit } as const;
      this.waiting.add(waiter);
      const stopListening = onAbort(signal, (reason) => {
        this.waiting.delete(waiter);
        reject(reason);
      });
      this.admitWaiting();
    });
  }

  private begin(kind: Kind): () => void {
    let counted: Kind | undefined = kind;
    const countAs = (next: Kind | undefined): void => {
      if (counted) this.underWay[counted]--;
      if (next) this.underWay[next]++;
      counted = next;
      this.admitWaiting();
    };
    this.underWay[kind]++;
    const cancel = schedule(LONGEST_CALL_MS, () => countAs('stream'));
    return () => {
      cancel();
      countAs(undefined);
    };
  }

  private admitWaiting(): void {
    for (const waiter of this.waiting) {
      if (this.mustWait(waiter.kind)) continue;
      this.waiting.delete(waiter);
      waiter.admit();
    }
  }

  private mustWait(kind: Kind): boolean {
    const { quick, lengthy, stream } = this.underWay;
    const perLogin = this.sessionsPerLogin();
    const free = perLogin - (stream % perLogin) - quick - lengthy;
    // Lengthy calls leave one session free, since their deadlines depend on quick ones.
    if (kind === 'lengthy' && lengthy > 0) return free <= (quick > 0 ? 0 : 1);
    return free <= 0 && quick > 0;
  }
}
