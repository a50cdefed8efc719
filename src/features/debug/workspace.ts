import { DEFAULT_PATH, pathVariable } from '../containers/search-path.ts';
import type { Helper } from '../helpers/helper.ts';

/** A started helper, and the way to run the user's command in it. */
export interface Workspace {
  helper: Helper;
  /** The words that come before the user's command. */
  prefix: string[];
  /** The command that opens a shell. */
  shell: string[];
  env: string[];
}

/** The variables and working directory of the container or image that is being debugged. */
export interface TargetConfig {
  Env?: string[] | null;
  WorkingDir?: string;
}

/** Runs commands among the target's files, with busybox's programs in the folder `tools`. */
export function busyboxWorkspace(helper: Helper, tools: string, config: TargetConfig, root?: string): Workspace {
  const variables = config.Env ?? [];
  const path = pathVariable(variables) || DEFAULT_PATH;
  // The working directory may have been removed. The shell exits with 126 or 127 if it cannot run the program.
  const enter = [`${tools}/sh`, '-c', 'cd "$1" 2>/dev/null; shift; exec "$@"', 'sh', config.WorkingDir || '/'];
  return {
    helper,
    prefix: [...(root ? [`${tools}/chroot`, root] : []), ...enter],
    shell: [`${tools}/sh`],
    env: [
      ...variables.filter((pair) => !/^(PATH|HISTFILE)=/.test(pair)),
      // The tools come first, because the target's own programs may be the thing that is broken.
      `PATH=${tools}:${path}`,
      // An interactive shell would save its history among the target's files.
      'HISTFILE=',
    ],
  };
}
