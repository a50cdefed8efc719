import { expect, test } from 'vitest';
import { containersOn, lockOf, runOnFakeEngine } from '../support/fake-state.ts';

const container = (name, State, Id = `id-of-${name}`) => ({ Id, Names: [`/${name}`], State });

const CONTAINERS = [
  container('web10', 'running'),
  container('web9', 'running'),
  container('frozen', 'paused'),
  container('done', 'exited'),
  container('fresh', 'created'),
  container('leaving', 'removing'),
];

/** Resolves to the command's result. `changed` has the names of the containers that it acted on. */
async function run(line, listed = CONTAINERS) {
  const { changes, ...result } = await runOnFakeEngine(line, { ...containersOn(listed), '*': {} });
  return { ...result, changed: changes.map((route) => route.split('/')[2]).sort() };
}

const SELECTIONS = [
  ['stop', ['frozen', 'web9', 'web10']],
  ['kill', ['frozen', 'web9', 'web10']],
  ['start', ['done', 'fresh']],
  ['rm', ['done', 'fresh']],
  ['rm -f', ['done', 'fresh', 'frozen', 'web9', 'web10']],
  ['restart', ['done', 'fresh', 'frozen', 'web9', 'web10']],
];
const lines = (names) => names.map((name) => `${name}\n`).join('');

test.for(SELECTIONS)('%s --all acts on %j, and prints them in natural order', async ([verb, names]) => {
  expect(await run(`${verb} --all`)).toEqual({
    stdout: lines(names),
    stderr: '',
    exitCode: 0,
    changed: names.toSorted(),
  });
});

test.for(SELECTIONS)('%s --all --dry-run prints %j, and changes nothing', async ([verb, names]) => {
  expect(await run(`${verb} --all --dry-run`)).toEqual({ stdout: lines(names), stderr: '', exitCode: 0, changed: [] });
});

test('--filter selects only the containers that match, including stopped ones', async () => {
  const listed = [...CONTAINERS, { ...container('job', 'exited'), Labels: { team: 'a' } }];
  expect(await run('rm --filter label=team', listed)).toMatchObject({ stdout: 'job\n', changed: ['job'] });
});

test('a selection that matches nothing succeeds without output', async () => {
  expect(await run('stop --filter label=none')).toEqual({ stdout: '', stderr: '', exitCode: 0, changed: [] });
});

test.for([
  ['--all web9', 'container names cannot be combined with'],
  ['--filter label=a web9', 'container names cannot be combined with'],
  ['--dry-run web9', 'container names cannot be combined with'],
  ['--dry-run', 'requires at least 1 argument'],
  ['--filter label=', '--filter has an empty value'],
])('stop %s is refused, and changes nothing', async ([words, message]) => {
  expect(await run(`stop ${words}`)).toEqual({
    stdout: '',
    stderr: expect.stringContaining(message),
    exitCode: 1,
    changed: [],
  });
});

test('a selection skips kept containers and those of an unfinished replacement, and says so', async () => {
  const listed = [
    container('app', 'exited'),
    lockOf('app'),
    container('db', 'exited'),
    container('db-old-0123456789ab', 'exited', '0123456789abcdef'),
  ];
  const { stderr, changed } = await run('rm --all', listed);
  expect(changed).toEqual(['db']);
  expect(stderr.match(/^\S+(?= is skipped)/gm)).toEqual(['app', 'app.berth-lock', 'db-old-0123456789ab']);
});

test('the help marks the selection flags as features that only berth has', async () => {
  const { stdout } = await run('kill --help');
  const marked = stdout.split(/\n(?= +-)/).filter((entry) => /\[berth\s+only]/.test(entry));
  expect(marked.map((entry) => /--[\w-]+/.exec(entry)[0])).toEqual(['--all', '--dry-run', '--filter']);
});
