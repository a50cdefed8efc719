import { abortable } from '../base/concurrency.ts';
import { BerthError, errorCode, messageOf } from '../base/errors.ts';
import { limits } from '../base/limits.ts';
import { spawnOnPipes } from '../base/piped-child.ts';
import { quote } from '../base/text.ts';

const ACTIVITIES = { get: 'getting', store: 'storing', erase: 'erasing', list: 'listing' };

export interface HelperWatch {
  signal: AbortSignal;
  /** Called when the helper starts. Returns a function to call when it has ended. */
  waiting(what: string): () => void;
}

/**
 * Runs docker-credential-NAME. Secrets go through its stdin and stdout, never its arguments.
 * Resolves to undefined when the helper says that it has no such entry.
 */
export async function askHelper(
  name: string,
  action: keyof typeof ACTIVITIES,
  input: string,
  { signal, waiting }: HelperWatch,
): Promise<string | undefined> {
  const program = `docker-credential-${name}`;
  const fail = (fault: string, output = ''): BerthError =>
    new BerthError(`error ${ACTIVITIES[action]} credentials - err: ${fault}, out: \`${output}\``);
  if (/[/\\\0]/.test(name)) throw fail(`${quote(name)} is not the name of a credential helper`);
  const child = spawnOnPipes(program, [action]);
  const finished = new Promise<string | undefined>((resolve, reject) => {
    let output = '';
    child.stdin.on('error', () => {}).end(input);
    child.stdout.setEncoding('utf8').on('data', (text) => {
      output += text;
      if (output.length > limits.textFileBytes) reject(fail(`${program} does not stop writing`));
    });
    child.ended.then(
      (status) => {
        if (status === 0) resolve(output);
        else if (output.includes('credentials not found in native keychain')) resolve(undefined);
        else {
          const ending = typeof status === 'number' ? `exit status ${status}` : status;
          reject(fail(ending, output.includes('"Secret"') ? '' : output.trim()));
        }
      },
      (error: unknown) => {
        const reason = errorCode(error) === 'ENOENT' ? 'executable file not found in $PATH' : messageOf(error);
        reject(fail(`exec: ${quote(program)}: ${reason}`));
      },
    );
  });
  const done = waiting(program);
  try {
    return await abortable(finished, signal);
  } finally {
    done();
    child.stop();
  }
}
