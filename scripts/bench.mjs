// Measures berth's binary beside the real docker, on a sandbox engine, and prints a Markdown table.
//   npm run bench [-- WORD]      only the jobs whose name has WORD
import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, realpathSync } from 'node:fs';
import { join } from 'node:path';
import { compare, measure, median } from './lib/measure.mjs';
import { sandboxObstacle, withSandbox } from './lib/sandbox.mjs';
import { root } from './lib/setup.mjs';
import { makeBinary } from './lib/single-binary.mjs';

const GB = 1_000_000_000;
const shell = (line, options) =>
  execFileSync('bash', ['-c', line], { encoding: 'utf8', stdio: ['ignore', 'pipe', 'inherit'], ...options }).trim();

/** Each is set up once, when a job first needs it. */
const FIXTURES = {
  containers: (count) =>
    `seq $((${count} - $(docker ps -aq | wc -l))) | xargs -P4 -I{} docker create --network none busybox >/dev/null`,
  log: () => `docker run -d --name big busybox sh -c 'yes ${'x'.repeat(59)} | head -n 1000000' && docker wait big
    docker logs -t --tail 10000 big >last && head -n 1 last | cut -d' ' -f1 >since`,
  file: () => `head -c ${GB} /dev/zero >file && docker create --name box busybox && docker cp file box:/file`,
};

const produce = (bytes) =>
  `run --rm --log-driver none busybox dd if=/dev/zero bs=1000000 count=${bytes / 1e6} status=none`;
const consume = 'run --rm -i --log-driver none busybox wc -c';

/** `line` prints something by which the two outputs are compared. docker runs it without --direct. */
const JOBS = [
  { name: 'ps -q', line: 'cli ps -q', rounds: 61, againstEmpty: true },
  { name: '--version', line: 'cli --version >/dev/null', rounds: 61, againstEmpty: true },
  { name: 'run --help', line: 'cli run --help >/dev/null', rounds: 61, againstEmpty: true },
  { name: 'completing a flag', line: 'cli __completeNoDesc run --cap-a 2>/dev/null', rounds: 61, againstEmpty: true },
  { name: 'run --rm busybox true', line: 'cli run --rm busybox true', rounds: 21 },
  {
    name: 'inspect -f of 200 containers',
    needs: ['containers', 200],
    line: `cli inspect -f '{{.State.Status}}' $(docker ps -aq)`,
    rounds: 21,
  },
  { name: 'logs -t --tail 100000', needs: ['log'], line: 'cli logs -t --tail 100000 big | cksum', rounds: 7 },
  { name: 'logs of all', needs: ['log'], line: 'cli logs big | cksum', rounds: 3 },
  {
    name: 'logs --direct -t --tail 100000',
    needs: ['log'],
    line: 'cli logs --direct -t --tail 100000 big | cksum',
    rounds: 7,
  },
  {
    name: 'logs --direct --since, last 1%',
    needs: ['log'],
    line: 'cli logs --direct --since $(cat since) big | cksum',
    rounds: 3,
  },
  { name: "1 GB through run's stdout", line: `cli ${produce(GB)} | cksum`, rounds: 5 },
  { name: "1 GB through run's stdin", line: `head -c ${GB} /dev/zero | cli ${consume}`, rounds: 5 },
  {
    name: '1 GB through cp, out',
    needs: ['file'],
    line: 'rm -f copy; sync; cli cp box:/file copy; cksum copy',
    rounds: 5,
  },
  {
    name: '1 GB through cp, in',
    needs: ['file'],
    line: 'sync; cli cp file box:/copy; docker cp box:/copy - | tar xO | cksum',
    rounds: 5,
  },
];

const MEMORY_JOBS = [
  { name: "10 GB through run's stdout", line: `cli ${produce(10 * GB)} | wc -c` },
  { name: "10 GB through run's stdin", line: `head -c ${10 * GB} /dev/zero | cli ${consume}` },
  { name: "1 GB through run's stdout, slow reader", line: `cli ${produce(GB)} | (sleep 10; wc -c)` },
  { name: 'logs of all, slow reader', needs: ['log'], line: 'cli logs big | (sleep 10; wc -c)' },
  { name: 'logs --direct of all, slow reader', needs: ['log'], line: 'cli logs --direct big | (sleep 5; wc -c)' },
  { name: 'logs of all, with prefixes', needs: ['log'], line: 'cli logs --direct --filter name=big | wc -c' },
];

/** GNU time, unpacked into the cache when the system has none. */
function gnuTime() {
  const folder = join(root, 'node_modules/.cache/gnu-time');
  const found = ['/usr/bin/time', join(folder, 'usr/bin/time')].find(existsSync);
  if (found) return found;
  mkdirSync(folder, { recursive: true });
  shell(
    'mkdir -p lists/partial; apt="apt-get -qq -o APT::Sandbox::User=root -o Dir::State::lists=$PWD/lists -o Dir::Cache=$PWD"; $apt update; $apt download time; dpkg-deb -x time*.deb .',
    { cwd: folder },
  );
  return gnuTime();
}

function findDocker() {
  const path = spawnSync('bash', ['-c', 'command -v docker'], { encoding: 'utf8' }).stdout.trim();
  if (!path || shell('docker --version').includes('berth'))
    throw new Error("the benchmark needs Docker's own CLI on PATH");
  return realpathSync(path);
}

if (sandboxObstacle()) throw new Error(`the benchmark needs a sandbox engine, and ${sandboxObstacle()}`);
const [docker, berth, empty] = [findDocker(), join(root, 'dist/berth'), join(root, 'dist/empty')];
await import('./build-binary.mjs');
makeBinary({ 'main.js': '(() => {})' }, empty);
const chosen = (jobs) => jobs.filter(({ name }) => name.includes(process.argv[2] ?? ''));
const row = (...cells) => console.log(`| ${cells.join(' | ')} |`);
const header = (...titles) => console.log(`\n| ${titles.join(' | ')} |\n|${' --- |'.repeat(titles.length)}`);
const milliseconds = ({ wall }) => Math.round(wall * 1000);

await withSandbox(({ env: { DOCKER_HOST }, folder: work }) => {
  // A bare environment: NODE_EXTRA_CA_CERTS, for one, adds up to 40 ms to every start of Node.
  const setting = { work, time: gnuTime(), env: { DOCKER_HOST, PATH: process.env.PATH, HOME: work } };
  const made = new Set();
  const prepare = ([fixture, ...args] = []) => {
    if (fixture && !made.has([fixture, ...args].join()))
      shell(FIXTURES[fixture](...args), { cwd: work, env: setting.env });
    made.add([fixture, ...args].join());
  };

  header(
    'Job',
    'berth, ms',
    'docker, ms',
    'Wall ratio',
    'CPU ratio',
    'Memory ratio',
    'berth, MB',
    'Wall ÷ empty binary',
  );
  for (const { name, line, rounds, needs, againstEmpty } of chosen(JOBS)) {
    prepare(needs);
    const contenders = [
      { cli: berth, line },
      { cli: docker, line: line.replace('--direct ', '') },
      ...(againstEmpty ? [{ cli: empty, line }] : []),
    ];
    const [ours, theirs, bare] = compare(contenders, rounds, setting);
    if (ours.output !== theirs.output)
      throw new Error(`${name}: the outputs differ:\n${ours.output}\n${theirs.output}`);
    const ratios = Object.values(theirs.ratio).map((ratio) => ratio.toFixed(2));
    row(
      name,
      milliseconds(ours),
      milliseconds(theirs),
      ...ratios,
      Math.round(ours.megabytes),
      bare?.ratio.wall.toFixed(2) ?? '',
    );
  }

  header('Stream', "berth's peak memory, MB");
  for (const { name, line, needs } of chosen(MEMORY_JOBS)) {
    prepare(needs);
    row(name, Math.round(measure(line, berth, setting).megabytes));
  }

  header('Job', 'berth, ms', 'docker, ms');
  for (const { name, count } of chosen([200, 2000].map((count) => ({ name: `ps -a of ${count} containers`, count })))) {
    prepare(['containers', count]);
    row(
      name,
      ...compare(
        [berth, docker].map((cli) => ({ cli, line: 'cli ps -a >/dev/null' })),
        11,
        setting,
      ).map(milliseconds),
    );
  }
  for (const { name } of chosen([{ name: 'delay of a line in logs -f' }])) {
    // Each line carries the time at which the engine logged it, and is stamped again as it comes out.
    const line = `id=$(docker run -d busybox sh -c 'sleep 1; for i in $(seq 100); do echo; sleep 0.02; done')
      cli logs -ft $id | while read -r time; do echo "$time $EPOCHREALTIME"; done`;
    const delayOf = ([logged, shown]) =>
      (shown - Date.parse(`${logged.slice(0, 19)}Z`) / 1000 - Number(logged.slice(19, -1))) * 1000;
    const delays = (cli) =>
      measure(line, cli, setting)
        .output.trim()
        .split('\n')
        .map((pair) => delayOf(pair.split(' ')));
    row(name, ...[berth, docker].map((cli) => median(delays(cli)).toFixed(1)));
  }
});
