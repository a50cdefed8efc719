// A mutation check. It puts one small fault at a time into the source, runs the given tests, and lists the faults that
// no test noticed. It works on a temporary copy of the project, so the working tree is never changed.
import { fork, spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join, relative, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { mutantsOf } from './lib/mutants.mjs';
import { ensureDependencies, root } from './lib/setup.mjs';

const USAGE = `Usage: npm run mutate -- [OPTIONS] SOURCE... TEST...

Each argument is a file or a folder. Those under test/ are the tests to run, and the others are the source to mutate.
A source file may be limited to some lines, as in src/archive/extract.ts:40 or src/archive/extract.ts:40-60.

Options:
  --sample N       Try N mutants, or "all" (default 30)
  --seed N         Choose a different sample (default 1)
  --timeout SECS   Count a mutant as killed after this time (default: 10 s plus four times the unmutated run)
  --name PATTERN   Run only the tests whose titles match
  --no-build       Do not rebuild dist/berth.cjs for each mutant. This is faster, but tests that start the CLI as a
                   process do not see the mutant
  --list           Print the sample, and run nothing`;

const COPIED_FOLDERS = ['src', 'commands', 'completions', 'docs', 'scripts', 'test'];
const COPIED_FILES = ['README.md', 'package.json', 'package-lock.json', 'tsconfig.json'];

function fail(message) {
  console.error(message);
  process.exit(2);
}

function readArguments() {
  const options = {
    sample: { type: 'string', default: '30' },
    seed: { type: 'string', default: '1' },
    timeout: { type: 'string' },
    name: { type: 'string' },
    'no-build': { type: 'boolean' },
    list: { type: 'boolean' },
  };
  try {
    const { values, positionals } = parseArgs({ options, allowPositionals: true });
    if (!/^([1-9]\d*|all)$/.test(values.sample)) throw new Error('--sample must be a positive integer or "all"');
    if (values.timeout !== undefined && !(values.timeout > 0)) throw new Error('--timeout must be a positive number');
    const paths = positionals.map((path) => relative(root, resolve(path)));
    const [tests, sources] = [/^test(\/|$)/, /^(src|commands)(\/|$)/].map((top) => paths.filter((p) => top.test(p)));
    if (tests.length + sources.length < paths.length) throw new Error('Each path must be in src, commands or test');
    if (sources.length === 0 || (tests.length === 0 && !values.list)) throw new Error('Name the source and its tests');
    return { ...values, sources, tests: tests.flatMap((path) => filesIn(path, '.test.ts')) };
  } catch (error) {
    return fail(`${error.message}\n\n${USAGE}`);
  }
}

function filesIn(path, ending) {
  if (!fs.existsSync(join(root, path))) fail(`${path} does not exist`);
  if (fs.statSync(join(root, path)).isFile()) return [path];
  const names = fs.readdirSync(join(root, path), { recursive: true });
  return names.filter((name) => name.endsWith(ending)).map((name) => join(path, name));
}

/** Ranks each mutant by a hash of its text, so that a seed keeps most of its sample when the source is edited. */
async function chooseMutants({ sources, sample, seed }) {
  const all = [];
  for (const source of sources) {
    const [, path, first = 1, last] = /^(.*?)(?::(\d+)(?:-(\d+))?)?$/.exec(source);
    const lastLine = last ?? (path === source ? Infinity : first);
    for (const file of filesIn(path, '.ts')) {
      const repeats = new Map();
      for (const mutant of await mutantsOf(join(root, file))) {
        const key = [seed, file, mutant.original, mutant.replacement].join('\n');
        repeats.set(key, (repeats.get(key) ?? 0) + 1);
        const rank = createHash('sha256')
          .update(`${key}\n${repeats.get(key)}`)
          .digest('hex');
        if (mutant.line >= Number(first) && mutant.line <= Number(lastLine)) all.push({ ...mutant, file, rank });
      }
    }
  }
  const chosen = all.toSorted((a, b) => a.rank.localeCompare(b.rank)).slice(0, Number(sample) || all.length);
  return { total: all.length, mutants: all.filter((mutant) => chosen.includes(mutant)) };
}

function describe({ file, line, original, replacement }) {
  const short = (code) => code.replace(/\s+/g, ' ').replace(/^(.{110}).+/, '$1...');
  return `${file}:${line}  ${short(original)}  ->  ${replacement === ';' ? '(removed)' : short(replacement)}`;
}

function kill(pid) {
  try {
    process.kill(pid, 'SIGKILL');
  } catch {
    // It has already ended.
  }
}

/** Tests that were killed cannot clean up, so this stops their sandbox engines and, on Linux, their shells. */
function stopLeftovers(folder) {
  const temporary = join(folder, 'tmp');
  for (const name of fs.readdirSync(temporary))
    if (name.startsWith('berth-sandbox-'))
      spawnSync('bash', [join(root, 'scripts/sandbox.sh'), 'down', join(temporary, name)]);
  for (const pid of process.platform === 'linux' ? fs.readdirSync('/proc').filter(Number) : []) {
    try {
      if (fs.readlinkSync(`/proc/${pid}/cwd`).startsWith(`${temporary}/`)) kill(Number(pid));
    } catch {
      // The process has ended, or belongs to another user.
    }
  }
}

/** Runs a set of test files again and again in the copy, each time until the first failure. */
class TestRunner {
  constructor(folder, files, name) {
    Object.assign(this, { folder, files, name, changed: new Set() });
  }

  /** Resolves to the child's next message, or to undefined if it ends first. */
  async nextMessage() {
    return (await Promise.race([once(this.child, 'message'), this.ended]))[0];
  }

  async start() {
    const { folder, files, name } = this;
    this.child = fork(join(root, 'scripts/lib/mutation-runner.mjs'), [JSON.stringify({ files, name })], {
      cwd: folder,
      detached: true,
      stdio: ['ignore', 'ignore', 'inherit', 'ipc'],
      // With CI set, a sandbox engine that cannot start is a failure and not a skipped test.
      env: { ...process.env, CI: 'true', BERTH_TEST_CLI: '', TMPDIR: join(folder, 'tmp') },
    });
    this.ended = once(this.child, 'exit').then(() => []);
    if (!(await this.nextMessage())) fail('vitest did not start');
  }

  stop() {
    if (this.child) kill(-this.child.pid);
    this.child = undefined;
    stopLeftovers(this.folder);
  }

  /** Resolves to { passed, failures }, or to undefined when the time limit has passed. */
  async run(seconds) {
    if (!this.child) await this.start();
    this.child.send({ changed: [...this.changed] });
    this.changed.clear();
    const timer = seconds && setTimeout(() => this.stop(), seconds * 1000);
    const result = await this.nextMessage();
    clearTimeout(timer);
    if (!result && this.child) fail('vitest ended unexpectedly');
    return result;
  }
}

function copyProjectTo(folder) {
  for (const name of [...COPIED_FOLDERS, ...COPIED_FILES])
    fs.cpSync(join(root, name), join(folder, name), { recursive: true });
  // Each package is linked separately, so that the caches that vitest keeps in node_modules stay in the copy.
  fs.mkdirSync(join(folder, 'node_modules'));
  for (const name of fs.readdirSync(join(root, 'node_modules')))
    if (!name.startsWith('.')) fs.symlinkSync(join(root, 'node_modules', name), join(folder, 'node_modules', name));
  // Without this file, a script that a test starts would install the dependencies again.
  fs.copyFileSync(join(root, 'node_modules/.package-lock.json'), join(folder, 'node_modules/.package-lock.json'));
}

const options = readArguments();
ensureDependencies();
const { total, mutants } = await chooseMutants(options);
if (mutants.length === 0) fail('That source has nothing to mutate');
if (options.list) {
  console.log(`${mutants.map(describe).join('\n')}\n\n${mutants.length} of ${total} possible mutants`);
  process.exit(0);
}

const folder = fs.realpathSync(fs.mkdtempSync(join(tmpdir(), 'mutate-')));
fs.mkdirSync(join(folder, 'tmp'));
// The engine tests are slow, so they run only for the mutants that survive the other tests.
const needsEngine = (file) => file.startsWith('test/engines/');
const stages = [options.tests.filter((file) => !needsEngine(file)), options.tests.filter(needsEngine)]
  .filter((files) => files.length > 0)
  .map((files) => ({ runner: new TestRunner(folder, files, options.name) }));
process.on('exit', () => {
  for (const { runner } of stages) runner.stop();
  fs.rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
});
for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => process.exit(130));
if (stages.length === 0) fail('Those folders have no test files');

copyProjectTo(folder);
const { bundleLauncher } = await import('./lib/bundle.mjs');
const build = () => bundleLauncher(join(folder, 'dist/berth.cjs'), { absWorkingDir: folder, logLevel: 'error' });
await build();

for (const stage of stages) {
  const startedAt = Date.now();
  const { passed, failures } = await stage.runner.run();
  if (failures.length > 0) fail(`The tests fail without any mutant:\n${failures.join('\n')}`);
  if (passed === 0) fail(`No test ran in ${stage.runner.files.join(', ')}`);
  stage.seconds = Number(options.timeout ?? 10 + (4 * (Date.now() - startedAt)) / 1000);
}

function writeSource(path, content) {
  fs.writeFileSync(path, content);
  for (const { runner } of stages) runner.changed.add(path);
}

async function tryMutant({ file, code }) {
  const path = join(folder, file);
  const original = fs.readFileSync(path);
  writeSource(path, code());
  try {
    if (!options['no-build']) await build();
    for (const { runner, seconds } of stages) {
      const result = await runner.run(seconds);
      if (!result) return 'timed out';
      if (result.failures.length > 0) return 'killed';
    }
    return 'survived';
  } finally {
    writeSource(path, original);
  }
}

const results = { killed: [], 'timed out': [], survived: [] };
for (const [index, mutant] of mutants.entries()) {
  const result = await tryMutant(mutant);
  results[result].push(mutant);
  console.error(`[${index + 1}/${mutants.length}] ${result}: ${describe(mutant)}`);
}
if (results.survived.length > 0) console.log(`\nSurvivors:\n${results.survived.map(describe).join('\n')}`);
console.log(
  `\nKilled ${mutants.length - results.survived.length} of ${mutants.length} mutants, ${results['timed out'].length} of them by the time limit. The source has ${total} possible mutants, and the seed was ${options.seed}.`,
);
process.exit(results.survived.length > 0 ? 1 : 0);
