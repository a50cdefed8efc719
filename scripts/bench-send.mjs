// Measures `send` beside `docker save | docker load` over a link of 100 Mbit/s, and prints a Markdown table.
//   npm run bench:send                         every pair of image stores in PAIRS
//   npm run bench:send -- classic:containerd   only these pairs, each written as SOURCE:TARGET
//   npm run bench:send -- --memory             berth's peak memory for an image of 2 GB, with no limit on the link
import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { parseArgs, promisify } from 'node:util';
import { findDocker, gnuTime, header, row } from './lib/bench-tools.mjs';
import { sandboxObstacle, startSandbox } from './lib/sandbox.mjs';
import { root } from './lib/setup.mjs';
import { startLink } from './lib/slow-link.mjs';

const PAIRS = ['classic:classic', 'classic:containerd', 'containerd:containerd'];

/** Copies this machine's own programs and libraries, each once, into a file of 300 MB. */
const BINARIES = `
  find /usr/bin /usr/sbin /usr/lib /usr/libexec -type f -size +100k \\( -perm -u+x -o -name '*.so*' \\) -printf '%s %p\\n' |
    sort -un | cut -d' ' -f2- | sort | xargs -d '\\n' cat 2>/dev/null | head -c 300000000 >base || true
  [ $(stat -c %s base) = 300000000 ] || { echo 'this machine has less than 300 MB of programs' >&2; exit 1; }`;

const buildImage = (tag) => `
  head -c 1000000 /dev/urandom >app
  printf 'FROM base\\nCOPY app /\\n' >Dockerfile; tar c Dockerfile app | docker build -q -t ${tag} -`;

const { positionals, values: options } = parseArgs({
  allowPositionals: true,
  options: { memory: { type: 'boolean' } },
});
const pairs = positionals.length > 0 ? positionals : PAIRS;
if (!pairs.every((pair) => /^(classic|containerd):(classic|containerd)$/.test(pair)))
  throw new Error('a pair is SOURCE:TARGET, where each is classic or containerd');
if (sandboxObstacle()) throw new Error(`the benchmark needs sandbox engines, and ${sandboxObstacle()}`);
findDocker();
await import('./build-binary.mjs');

const sandboxes = new Map();
const stopSandboxes = () => Promise.allSettled([...sandboxes.values()].map(async (started) => (await started).stop()));
for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => stopSandboxes().then(() => process.exit(1)));

function sandboxFor(role, store) {
  const key = `${role} ${store}`;
  if (!sandboxes.has(key)) sandboxes.set(key, store === 'classic' ? startSandbox() : startSandbox(store));
  return sandboxes.get(key);
}

/** Runs a script on the source, in a bare environment. It must not block this process, which carries the link. */
async function run(source, link, script) {
  const { DOCKER_HOST } = source.env;
  const env = { PATH: process.env.PATH, HOME: source.folder, DOCKER_HOST, DOCKER_BUILDKIT: '0' };
  const [startedAt, sentBefore] = [performance.now(), link.sent];
  const { stdout } = await promisify(execFile)('bash', ['-euo', 'pipefail', '-c', script], {
    cwd: source.folder,
    env: { ...env, BERTH: join(root, 'dist/berth'), TARGET: link.host },
  });
  return { seconds: (performance.now() - startedAt) / 1000, megabytes: (link.sent - sentBefore) / 1e6, stdout };
}

async function measureTimes(label, sh) {
  await sh(`docker inspect app:2 >/dev/null 2>&1 || {
    ${BINARIES}; tar c base | docker import - base; ${buildImage('app:1')}; ${buildImage('app:2')}; }`);
  const remove = (names) => sh(`docker -H "$TARGET" rmi ${names}; sync`);
  const pipe = (name) => sh(`docker save ${name} | docker -H "$TARGET" load`);
  const send = (name) => sh(`"$BERTH" send --to "$TARGET" ${name}`);
  await sh('sync');
  const [pipedFirst, pipedChange] = [await pipe('app:1'), await pipe('app:2')];
  await remove('app:1 app:2');
  for (const [job, name, piped] of [
    ['The first time', 'app:1', pipedFirst],
    ['After a change of 1 MB', 'app:2', pipedChange],
    ['With no change', 'app:2', pipedChange],
  ]) {
    const sent = await send(name);
    const share = `${((100 * sent.seconds) / piped.seconds).toFixed(1)}%`;
    const figures = [sent.seconds, piped.seconds].map((seconds) => seconds.toFixed(2));
    row(label, job, ...figures, share, sent.megabytes.toFixed(3), piped.megabytes.toFixed(0));
  }
  await remove('app:1 app:2');
}

async function measureMemory(label, sh) {
  await sh(`docker inspect large >/dev/null 2>&1 || {
    ${BINARIES}; for copy in 1 2 3 4 5 6 7; do ln base copy$copy; done
    tar c --hard-dereference copy? | docker import - large; }`);
  const { stdout } = await sh(`${gnuTime()} -f %M -o memory "$BERTH" send --to "$TARGET" large >/dev/null; cat memory`);
  row(label, Math.round((Number(stdout) * 1024) / 1e6));
  await sh('docker -H "$TARGET" rmi large');
}

try {
  if (options.memory) header('Stores', "berth's peak memory, MB");
  else header('Stores', 'Job', 'send, s', 'save and load, s', 'Share', 'send, MB', 'save and load, MB');
  for (const pair of pairs) {
    const [from, to] = pair.split(':');
    const [source, target] = await Promise.all([sandboxFor('source', from), sandboxFor('target', to)]);
    const link = await startLink(join(target.folder, `${from}.sock`), join(target.folder, 'docker.sock'), {
      megabits: options.memory ? Infinity : 100,
    });
    const measure = options.memory ? measureMemory : measureTimes;
    await measure(`${from} to ${to}`, (script) => run(source, link, script)).finally(link.cut);
  }
} finally {
  await stopSandboxes();
}
