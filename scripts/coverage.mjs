// Runs the tests, and prints line coverage per folder as a Markdown table. It counts both the code that tests import
// and the berth processes that they start. dist/coverage/bare.txt lists the lines that never ran.
//   npm run coverage [-- ARGUMENTS OF VITEST]
import { spawnSync } from 'node:child_process';
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { bundleLauncher } from './lib/bundle.mjs';
import { root } from './lib/setup.mjs';
import { bundleRecordingLauncher, recordedCoverage } from './lib/spawned-coverage.mjs';

const folder = join(root, 'dist/coverage');
const [launcher, records, imported] = ['berth.cjs', 'records', 'imported'].map((name) => join(folder, name));

function runTests() {
  const coverage = {
    enabled: true,
    reportOnFailure: true,
    reporter: 'json',
    reportsDirectory: imported,
    include: '{src,commands}/**/*.ts',
  };
  const args = Object.entries(coverage).map(([name, value]) => `--coverage.${name}=${value}`);
  const vitest = [join(root, 'node_modules/vitest/vitest.mjs'), 'run', '--config', 'test/vitest.config.ts'];
  return spawnSync(process.execPath, [...vitest, ...args, ...process.argv.slice(2)], {
    cwd: root,
    env: { ...process.env, BERTH_TEST_CLI: launcher },
    stdio: ['ignore', 2, 2],
  }).status;
}

/** Maps each line on which a statement begins to whether any such statement ran. */
function linesOf({ statementMap = {}, s: counts } = {}) {
  const lines = new Map();
  for (const [id, { start }] of Object.entries(statementMap))
    lines.set(start.line, lines.get(start.line) || counts[id] > 0);
  return lines;
}

function folderOf(path) {
  const depth = path.startsWith('src/features/') ? 3 : path.startsWith('src/') ? 2 : 1;
  return path.split('/').slice(0, -1).slice(0, depth).join('/');
}

function printRow(name, files) {
  const total = files.reduce((sum, file) => sum + file.total, 0);
  const bare = files.reduce((sum, file) => sum + file.bare.length, 0);
  console.log(`| ${name} | ${total} | ${(100 - (100 * bare) / total).toFixed(1)}% |`);
}

rmSync(folder, { recursive: true, force: true });
await bundleLauncher(join(root, 'dist/berth.cjs'));
await bundleRecordingLauncher(launcher, records);
process.exitCode = runTests() ?? 1;

const spawned = await recordedCoverage(launcher, records);
rmSync(records, { recursive: true });
// vitest's report lists every source file, including those that no test imports.
const files = Object.entries(JSON.parse(readFileSync(join(imported, 'coverage-final.json'), 'utf8')))
  .map(([path, coverage]) => {
    const [lines, spawnedLines] = [linesOf(coverage), linesOf(spawned[path])];
    const bare = [...lines].flatMap(([line, ran]) => (ran || spawnedLines.get(line) ? [] : line));
    return { path: relative(root, path), total: lines.size, bare };
  })
  .filter(({ total }) => total > 0);

const listed = files.filter(({ bare }) => bare.length > 0).sort((a, b) => b.bare.length - a.bare.length);
writeFileSync(join(folder, 'bare.txt'), listed.map(({ path, bare }) => `${path}: ${bare.join(' ')}\n`).join(''));
console.log('| Folder | Lines | Covered |\n| --- | --- | --- |');
const folders = [...new Set(files.map(({ path }) => folderOf(path)))].sort();
for (const name of folders)
  printRow(
    name,
    files.filter(({ path }) => folderOf(path) === name),
  );
printRow('all', files);
