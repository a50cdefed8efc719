// Measures berth's binary beside the real docker, on a sandbox engine, and prints a Markdown table.
//   npm run bench [-- WORD...]      only the jobs whose name has any of the words
//   npm run bench -- --rounds N     every job N times, in place of its own number
//   npm run bench -- --tenfold      only berth's memory, at ten times the sizes
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { FIXTURES, MEMORY_JOBS, TENFOLD_JOBS, TIMED_JOBS } from './lib/bench-jobs.mjs';
import { findDocker, gnuTime, header, row, shell } from './lib/bench-tools.mjs';
import { compare, measure, median } from './lib/measure.mjs';
import { sandboxObstacle, withSandbox } from './lib/sandbox.mjs';
import { root } from './lib/setup.mjs';
import { makeBinary } from './lib/single-binary.mjs';

const NIGHTLY_JOB = { name: 'recreate --all with nothing to upgrade' };

const { positionals: words, values: options } = parseArgs({
  allowPositionals: true,
  options: { rounds: { type: 'string' }, tenfold: { type: 'boolean' } },
});
if (options.rounds !== undefined && !/^[1-9]\d*$/.test(options.rounds))
  throw new Error('--rounds needs a positive number');
if (sandboxObstacle()) throw new Error(`the benchmark needs a sandbox engine, and ${sandboxObstacle()}`);
const [docker, berth, empty] = [findDocker(), join(root, 'dist/berth'), join(root, 'dist/empty')];
await import('./build-binary.mjs');
makeBinary({ 'main.js': '(() => {})' }, empty);
const chosen = (jobs) => jobs.filter(({ name }) => words.length === 0 || words.some((word) => name.includes(word)));
const roundsOr = (usual) => Number(options.rounds ?? usual);
const milliseconds = ({ wall }) => Math.round(wall * 1000);

function runJobs({ env: { DOCKER_HOST }, folder: work }) {
  // A bare environment: NODE_EXTRA_CA_CERTS, for one, adds up to 40 ms to every start of Node.
  const setting = {
    work,
    time: gnuTime(),
    env: { DOCKER_HOST, PATH: `${work}/ssh/bin:${process.env.PATH}`, HOME: work },
  };
  const made = new Set();
  const prepare = ([fixture, ...args] = []) => {
    if (fixture && !made.has([fixture, ...args].join()))
      shell(FIXTURES[fixture](...args), { cwd: work, env: setting.env });
    made.add([fixture, ...args].join());
  };

  const measureMemory = (jobs) => {
    header('Job', "berth's peak memory, MB");
    for (const { name, line, needs } of chosen(jobs)) {
      prepare(needs);
      row(name, Math.round(measure(line, berth, setting).megabytes));
    }
  };
  if (options.tenfold) return measureMemory(TENFOLD_JOBS);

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
  for (const { name, line, rounds, needs, againstEmpty } of chosen(TIMED_JOBS)) {
    prepare(needs);
    const contenders = [
      { cli: berth, line },
      { cli: docker, line: line.replace('--direct ', '') },
      ...(againstEmpty ? [{ cli: empty, line }] : []),
    ];
    const [ours, theirs, bare] = compare(contenders, roundsOr(rounds), setting);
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

  measureMemory(MEMORY_JOBS);

  header('Job', 'berth, ms', 'docker, ms');
  for (const { name, count } of chosen([200, 2000].map((count) => ({ name: `ps -a of ${count} containers`, count })))) {
    prepare(['containers', count]);
    row(
      name,
      ...compare(
        [berth, docker].map((cli) => ({ cli, line: 'cli ps -a >/dev/null' })),
        roundsOr(11),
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
}

/** `recreate --all` goes through every container, so this job needs an engine of its own. */
function measureNightlyRun({ env: { DOCKER_HOST }, folder: work }) {
  const setting = { work, time: gnuTime(), env: { DOCKER_HOST, PATH: process.env.PATH, HOME: work } };
  const [few, many] = [50, 500].map((count) => {
    shell(FIXTURES.containers(count), { cwd: work, env: setting.env });
    const line = "cli recreate --all --quiet --format '{{.Outcome}}' | grep -cx unchanged";
    const [result] = compare([{ cli: berth, line }], roundsOr(7), setting);
    if (Number(result.output) !== count) throw new Error(`${result.output} of ${count} containers were up to date`);
    return result;
  });
  header('Job', '50 containers, ms', '500 containers, ms', 'Ratio');
  row(NIGHTLY_JOB.name, milliseconds(few), milliseconds(many), (many.wall / few.wall).toFixed(1));
}

await withSandbox(runJobs, 'ssh');
if (!options.tenfold && chosen([NIGHTLY_JOB]).length > 0) await withSandbox(measureNightlyRun);
