import { tree } from '../../commands/index.ts';
import { BerthError } from '../../src/base/errors.ts';
import { dispatch } from '../../src/cli/dispatch.ts';

/** A replacement for stdout or stderr, which passes everything that is written to `onWrite` as a buffer. */
function fakeOutput(onWrite, isTerminal = false) {
  const write = (data) => void onWrite(Buffer.from(data));
  return {
    isTerminal,
    write,
    line: (text = '') => write(`${text}\n`),
    warn: (message) => write(`WARNING: ${message}\n`),
    send: async (data) => write(data),
    waitForReader: async () => {},
    flush: async () => {},
  };
}

function fakeInput(bytes) {
  let rest = bytes;
  const take = (length) => {
    const taken = rest.subarray(0, length);
    rest = rest.subarray(length);
    return taken;
  };
  return {
    isTerminal: false,
    async *chunks() {
      if (rest.length > 0) yield take(rest.length);
    },
    readAll: async () => take(rest.length),
    readLine: async () => String(take(rest.indexOf('\n') + 1 || rest.length)).replace(/\r?\n$/, ''),
  };
}

/**
 * Runs a command line as `docker` in this process, which is about twenty times as fast as starting a new one. There is
 * no terminal and there are no signals, so it suits tests of requests and messages. It throws any error that is not a
 * BerthError. With `showsHints`, stderr counts as a terminal. `onWrite(descriptor, bytes)` sees each write in order.
 */
export async function runInProcess(words, env, { showsHints = false, input = Buffer.alloc(0), onWrite } = {}) {
  if (!env.DOCKER_HOST || !env.DOCKER_CONFIG) throw new Error('a test must name its own engine and configuration');
  const written = { 1: [], 2: [] };
  const record = (descriptor) => (bytes) => {
    written[descriptor].push(bytes);
    onWrite?.(descriptor, bytes);
  };
  const [stdout, stderr] = [fakeOutput(record(1)), fakeOutput(record(2), showsHints)];
  const ending = new AbortController();
  const exitCode = await dispatch(tree, words, {
    name: 'docker',
    executable: 'docker',
    env,
    stdin: fakeInput(input),
    stdout,
    stderr,
    spinner: { track: () => () => {}, suspend: () => () => {} },
    interrupts: { signal: ending.signal, repeated: new AbortController().signal, intercept: () => () => {} },
    commandNames: tree.children.filter((child) => !child.yieldsToPlugin).map(({ name }) => name),
  }).catch((error) => {
    if (!(error instanceof BerthError)) throw error;
    if (error.message) stderr.line(error.message);
    return error.exitCode;
  });
  ending.abort(new BerthError('the command has ended'));
  return { stdout: String(Buffer.concat(written[1])), stderr: String(Buffer.concat(written[2])), exitCode };
}
