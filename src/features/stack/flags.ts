import { BerthError } from '../../base/errors.ts';
import { quote } from '../../base/text.ts';
import { flag } from '../../flags/flag.ts';

/** Every stack command has these. */
export const stackFlags = {
  orchestrator: flag.string('--orchestrator', 'Has no effect: stacks run on the swarm', {
    deprecated: 'option will be ignored',
  }),
};

export const composeFilesFlag = flag.commaList(
  '-c, --compose-file',
  'Read this Compose file, or "-" for stdin; a later file overrides an earlier one',
  { complete: 'files' },
);

/** Rejects an empty name, such as the one that an unset shell variable produces. */
export function checkStackName(name: string): void {
  if (/^[\s"']*$/.test(name)) throw new BerthError(`invalid stack name: ${quote(name)}`);
}
