import { quote } from '../base/text.ts';
import type { EntryHeader } from './entry.ts';

/**
 * Returns the reason why Windows cannot create an entry, if any. The name of the `top` entry is not used or checked.
 */
export function obstacleOnWindows({ name, type }: EntryHeader, top: string): string | undefined {
  if (type === 'fifo' || type === 'block-device' || type === 'character-device')
    return 'Windows has no FIFOs or device files';
  const [forbidden] = /[<>:"|?*\\]|[^ -\u{10ffff}]/u.exec(name.startsWith(top) ? name.slice(top.length) : name) ?? [];
  return forbidden && `Windows does not allow ${quote(forbidden)} in a name`;
}
