import { limitConcurrency, sleep } from '../../../base/concurrency.ts';
import type { Reply } from '../../../engine/transport.ts';

type ReplyHead = Pick<Reply, 'status' | 'headers'>;

/** The delays after a 429 with no Retry-After header. After the last one, the 429 is returned. */
const BACK_OFF_MS = [200, 400, 800];

/** Limits the retries for a server that keeps asking for a short wait. */
const MAX_RETRIES = 10;

export interface RetryBounds {
  /** No wait may end after this time, in milliseconds since the epoch. */
  endsAt: number;
  signal: AbortSignal;
  onWait(milliseconds: number): void;
}

/** Honours one server's requests to slow down. After the first such request, it gets only one request at a time. */
export class RequestThrottle {
  private readonly oneAtATime = limitConcurrency(1);
  private resumesAt: number | undefined;

  /** Resolves to the server's last response. That is still an error response if the wait would exceed the bounds. */
  async send<T extends ReplyHead>(attempt: () => Promise<T>, bounds: RetryBounds): Promise<T> {
    for (let retries = 0; ; retries++) {
      const tryOnce = async (): Promise<{ response: T; isFinal: boolean }> => {
        const response = await attempt();
        const wait = retries < MAX_RETRIES ? waitAfter(response, retries) : undefined;
        if (wait === undefined || Date.now() + wait >= bounds.endsAt) return { response, isFinal: true };
        this.resumesAt = Math.max(this.resumesAt ?? 0, Date.now() + wait);
        bounds.onWait(wait);
        return { response, isFinal: false };
      };
      const { response, isFinal } = await (this.resumesAt === undefined
        ? tryOnce()
        : this.oneAtATime(() => this.pause(bounds.signal).then(tryOnce)));
      if (isFinal) return response;
    }
  }

  /** A request that was already under way may extend the pause. */
  private async pause(signal: AbortSignal): Promise<void> {
    while (this.resumesAt !== undefined && Date.now() < this.resumesAt)
      await sleep(this.resumesAt - Date.now(), signal);
  }
}

function waitAfter(response: ReplyHead, retries: number): number | undefined {
  return retryAfter(response) ?? (response.status === 429 ? BACK_OFF_MS[retries] : undefined);
}

/** The milliseconds that a 429 or a 503 asks us to wait. The header holds either seconds or a date. */
export function retryAfter({ status, headers }: ReplyHead): number | undefined {
  if (status !== 429 && status !== 503) return undefined;
  const text = headers.get('retry-after') ?? '';
  if (/^\d{1,9}(\.\d+)?$/.test(text)) return Math.ceil(Number(text) * 1000);
  // A date is measured against the server's own clock, because ours may differ from it.
  const wait = parseHttpDate(text) - (parseHttpDate(headers.get('date') ?? '') || Date.now());
  return Number.isNaN(wait) ? undefined : Math.max(wait, 0);
}

/** The oldest of HTTP's three date formats has no zone, and means GMT. */
function parseHttpDate(text: string): number {
  return /\d\d:\d\d:\d\d/.test(text) ? Date.parse(/ \d{4}$/.test(text) ? `${text} GMT` : text) : Number.NaN;
}
