import { execFile } from 'node:child_process';
import { appendFile } from 'node:fs/promises';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { schedule } from '../../base/concurrency.ts';
import type { Environment } from '../../base/environment.ts';
import { BerthError, messageOf } from '../../base/errors.ts';
import { isWithin, realPath } from '../../base/paths.ts';
import { cut } from '../../base/text.ts';
import { invocationOf } from '../../base/windows-programs.ts';
import type { Io } from '../../cli/io.ts';
import { requestTimeout } from '../../cli/open-engine.ts';
import { DEFAULT_DEADLINE_MS } from '../../engine/deadline.ts';
import { formatMilliseconds } from '../../values/duration.ts';

/** Git sets these variables in a hook. They would make our checkout modify the user's own repository. */
const REPOSITORY_VARIABLES = /^GIT_(DIR|WORK_TREE|INDEX_FILE|OBJECT_DIRECTORY|COMMON_DIR)$/;

export function isGitAddress(text: string): boolean {
  return /^(git:\/\/|git@|github\.com\/|ssh:\/\/)|^https?:\/\/[^#]*\.git(#.+)?$/.test(text);
}

/**
 * Makes Git give up on an HTTP server that sends nothing until the deadline. The user's own variables override this.
 */
function silenceLimit(io: Io): Environment {
  const seconds = Math.ceil((requestTimeout(io) ?? DEFAULT_DEADLINE_MS) / 1000);
  return seconds > 0 ? { GIT_HTTP_LOW_SPEED_LIMIT: '1', GIT_HTTP_LOW_SPEED_TIME: String(seconds) } : {};
}

/** Checks out "address#ref:directory" into `folder`, which must be a real path. Resolves to the context directory. */
export async function cloneContext(io: Io, source: string, folder: string): Promise<string> {
  const { signal } = io;
  const [address, fragment = ''] = cut(source.replace(/^github\.com\//, 'https://$&'), '#');
  const [ref, directory = ''] = cut(fragment, ':');
  if (ref.startsWith('-')) throw new BerthError(`invalid refspec: ${ref}`);
  const variables = Object.entries({ ...silenceLimit(io), ...io.env });
  const env = Object.fromEntries(variables.filter(([name]) => !REPOSITORY_VARIABLES.test(name)));
  const git = async (...args: string[]): Promise<void> => {
    // Submodules must not be able to read local files.
    const { file, args: words, ...options } = invocationOf('git', ['-c', 'protocol.file.allow=never', ...args], env);
    // Git has no inactivity timeout for ssh or its own protocol, so at least tell the user about a long wait.
    const cancelNotice = schedule(DEFAULT_DEADLINE_MS, () =>
      io.stderr.line(`Still waiting for git ${args[0]} after ${formatMilliseconds(DEFAULT_DEADLINE_MS)}`),
    );
    await promisify(execFile)(file, words, { ...options, cwd: folder, env, signal })
      .finally(cancelNotice)
      .catch((error) => {
        signal.throwIfAborted();
        const reason = (error.stderr?.trim() || messageOf(error)).replace(/\/\/[^/@\s]*@/g, '//');
        throw new BerthError(`unable to 'git clone' to temporary context directory: git ${args[0]} failed: ${reason}`);
      });
  };
  await git('init', '-q');
  // Write the address to Git's config file. It may contain a token, and other users can see command-line arguments.
  if (/[\n\0]/.test(address)) throw new BerthError('the Git address has a line break');
  await appendFile(
    join(folder, '.git', 'config'),
    `[remote "origin"]\n\turl = "${address.replace(/["\\]/g, '\\$&')}"\n`,
  );
  // Not every server supports a shallow fetch.
  await git('fetch', '-q', '--depth', '1', 'origin', '--', ref || 'HEAD').catch((error: unknown) => {
    if (/Operation too slow/.test(messageOf(error))) throw error;
    return git('fetch', '-q', 'origin', '--', ref || 'HEAD');
  });
  await git('checkout', '-q', 'FETCH_HEAD');
  await git('submodule', 'update', '-q', '--init', '--recursive', '--depth=1');
  const root = realPath(join(folder, directory));
  if (!isWithin(folder, root)) throw new BerthError(`${directory} lies outside the repository`);
  return root;
}
