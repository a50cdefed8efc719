import { type Flag, flag } from './flag.ts';

/** `since` differs between commands, because the API gained platform support one endpoint at a time. */
export function platformFlag(help: string, since: string): Flag<string | undefined> {
  return flag.string('--platform', `${help}, such as linux/arm64`, { since, complete: 'platforms' });
}
