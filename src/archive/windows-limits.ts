import { quote } from '../base/text.ts';
import type { EntryHeader } from './entry.ts';

/** Why Windows cannot hold an entry, if it cannot. The name of the `top` entry is not used, so it may be any. */
export function obstacleOnWindows({ name, type }: EntryHeader, top: string): string | undefined {
  if (type === 'fifo' || type === 'block-device' || type === 'character-device')
    return 'Windows has no FIFOs or device files';
  const [forbidden] = /[<>:"|?*\\]|[^ -\u{10ffff}]/u.exec(name.startsWith(top) ? name.slice(top.length) : name) ?? [];
  return forbidden && `Windows allows no ${quote(forbidden)} in a name`;
}
