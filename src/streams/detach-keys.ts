import { BerthError } from '../base/errors.ts';
import { quote } from '../base/text.ts';

const CONTROL_KEYS = '@abcdefghijklmnopqrstuvwxyz[\\]^_';

/** Reads keys such as "ctrl-p,ctrl-q" or "ctrl-a,d" into the bytes that they send. */
export function parseDetachKeys(text: string | undefined): Buffer {
  const bytes = (text || 'ctrl-p,ctrl-q').split(',').map((key) => {
    const code =
      key === 'DEL'
        ? 127
        : /^ctrl-.$/.test(key)
          ? CONTROL_KEYS.indexOf(key.slice(5))
          : Buffer.byteLength(key) === 1
            ? key.charCodeAt(0)
            : -1;
    if (code < 0) throw new BerthError(`invalid detach keys (${text}): unknown key ${quote(key)}`);
    return code;
  });
  return Buffer.from(bytes);
}

/**
 * Watches typed bytes for the detach keys. A partial match is held back until it is known not to be the full sequence.
 */
export class DetachWatcher {
  private held: Buffer = Buffer.alloc(0);

  constructor(private readonly keys: Buffer) {}

  feed(chunk: Buffer): { forward: Buffer; detached: boolean } {
    const typed = Buffer.concat([this.held, chunk]);
    const at = typed.indexOf(this.keys);
    if (at >= 0) return { forward: typed.subarray(0, at), detached: true };
    let keep = Math.min(this.keys.length - 1, typed.length);
    while (keep > 0 && !typed.subarray(-keep).equals(this.keys.subarray(0, keep))) keep--;
    this.held = typed.subarray(typed.length - keep);
    return { forward: typed.subarray(0, typed.length - keep), detached: false };
  }
}
