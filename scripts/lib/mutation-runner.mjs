// The child process in which scripts/mutate.mjs runs tests. It keeps one instance of vitest for all mutants, because
// starting vitest and transforming the source cost more than most tests do. Each run still gets new test workers.
import { createVitest } from 'vitest/node';

const { files, name } = JSON.parse(process.argv[2]);
const vitest = await createVitest('test', {
  config: 'test/vitest.config.ts',
  watch: false,
  bail: 1,
  maxWorkers: 1,
  reporters: [{}],
  testNamePattern: name,
});
await vitest.standalone();
const specifications = await vitest.globTestSpecifications(files);

process.on('disconnect', () => process.exit());
process.on('message', async ({ changed }) => {
  for (const path of changed) vitest.invalidateFile(path);
  const { testModules, unhandledErrors } = await vitest.runTestSpecifications(specifications);
  const testsThat = (state) => testModules.flatMap((module) => [...module.children.allTests(state)]);
  process.send({
    passed: testsThat('passed').length,
    failures: [
      ...testsThat('failed').map((test) => `${test.fullName}: ${test.result().errors?.[0]?.message}`),
      ...testModules.filter((module) => module.state() === 'failed').map(({ moduleId }) => `${moduleId} failed`),
      ...unhandledErrors.map(({ message }) => message),
    ],
  });
});
process.send('ready');
