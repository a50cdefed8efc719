import { onAbort, schedule } from '../../base/concurrency.ts';
import type { Pace } from '../pace.ts';

/** A "lengthy" call, such as `stop`, may take seconds. A stream may never end, so no call waits for one. */
type Kind = 'quick' | 'lengthy' | 'stream';

/** A call that lasts longer than this is counted as a stream. The time exceeds the default grace period of `stop`. */
const LONGEST_CALL_MS = 15_000;

/**
 * Delays calls so that they fit in the free sessions of the logins that the streams already need. A call waits only for
 * running calls, which will soon end or be counted as streams, so no call waits forever.
 */
export class CallQueue {
  private readonly underWay: Record<Kind, number> = { quick: 0, lengthy: 0, stream: 0 };
  private readonly waiting = new Set<{ kind: Kind; admit(): void }>();

  constructor(private readonly sessionsPerLogin: () => number) {}

  /**
   * Resolves when the call may start. The result is a function that marks the call as finished, and is safe to call
   * twice.
   */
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
