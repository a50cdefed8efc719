import { type Flag, flag } from './flag.ts';

/** `since` differs by command, as the API learned platforms call by call. */
export function platformFlag(help: string, since: string): Flag<string | undefined> {
  return flag.string('--platform', `${help}, such as linux/arm64`, { since, complete: 'platforms' });
}
