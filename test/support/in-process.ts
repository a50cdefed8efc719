import { tree } from '../../commands/index.ts';
import { BerthError } from '../../src/base/errors.ts';
import { dispatch } from '../../src/cli/dispatch.ts';

/** Stands in for stdout or stderr. */
function collector(isTerminal = false) {
  const output = {
    text: '',
    isTerminal,
    write(data) {
      output.text += Buffer.from(data);
    },
    line: (text = '') => output.write(`${text}\n`),
    send: async (data) => output.write(data),
    waitForReader: async () => {},
    flush: async () => {},
  };
  return output;
}

const emptyInput = {
  isTerminal: false,
  async *chunks() {},
  readAll: async () => Buffer.alloc(0),
  readLine: async () => '',
};

/**
 * Runs a command line as `docker`, in this process, which costs a twentieth of starting one. It has an empty stdin,
 * no terminal and no signals, so it suits tests of requests and messages. An error that is not ours is thrown.
 * With `showsHints`, stderr counts as a terminal.
 */
export async function runInProcess(words, env, { showsHints = false } = {}) {
  if (!env.DOCKER_HOST || !env.DOCKER_CONFIG) throw new Error('a test must name its own engine and configuration');
  const [stdout, stderr] = [collector(), collector(showsHints)];
  const ending = new AbortController();
  const exitCode = await dispatch(tree, words, {
    name: 'docker',
    executable: 'docker',
    env,
    stdin: emptyInput,
    stdout,
    stderr,
    spinner: { track: () => () => {}, suspend: () => () => {} },
    interrupts: { signal: ending.signal, repeated: new AbortController().signal, intercept: () => () => {} },
    commandNames: tree.children.map(({ name }) => name),
  }).catch((error) => {
    if (!(error instanceof BerthError)) throw error;
    if (error.message) stderr.line(error.message);
    return error.exitCode;
  });
  ending.abort(new BerthError('the command has ended'));
  return { stdout: stdout.text, stderr: stderr.text, exitCode };
}
