import { BerthError } from '../base/errors.ts';
import { flag } from './flag.ts';

const PULL_POLICIES = ['always', 'missing', 'never'] as const;
const HELP = 'When to pull the image: always, missing or never';

/**
 * `--pull` for `run` and `create`. Docker accepts any text while it parses flags and reports a wrong value later, with
 * a message of its own, so these commands call `checkPullPolicy` afterwards.
 */
export const dockerPullFlag = flag.string('--pull', HELP, { default: 'missing', complete: PULL_POLICIES });

/** `--pull` for berth's own commands. A wrong value is an ordinary flag error. */
export const pullFlag = flag.choice('--pull', HELP, PULL_POLICIES, { defaultText: '"missing"' });

/** As in docker, an empty value is accepted. */
export function checkPullPolicy(text: string | undefined): void {
  if (text && !PULL_POLICIES.some((policy) => policy === text))
    throw new BerthError(`invalid pull option: '${text}': must be one of "always", "missing" or "never"`);
}
