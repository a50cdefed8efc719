import { readdirSync, readFileSync } from 'node:fs';
import { defaultExclude, defineConfig } from 'vitest/config';

const timeouts = { testTimeout: 120_000, hookTimeout: 120_000 };

/** A module mock would leak into the other files of a shared worker, so these files get a worker of their own. */
const filesWithMocks = readdirSync('test/unit', { recursive: true })
  .map((name) => `test/unit/${name.replaceAll('\\', '/')}`)
  .filter((path) => path.endsWith('.test.ts') && /\bvi\.(mock|doMock)\(/.test(readFileSync(path, 'utf8')));

const project = (name, settings) => ({ extends: true, test: { ...timeouts, name, ...settings } });

export default defineConfig({
  // The completion command imports these files as text.
  assetsInclude: ['**/*.{bash,zsh,fish,ps1}'],
  test: {
    // Each engine test file starts its own engine, and spends most of its time waiting for it.
    maxWorkers: 3,
    // Node cannot load clipanion's ES modules, which import a directory.
    server: { deps: { inline: ['clipanion'] } },
    // In watch mode, vitest cannot tell which source files a test reaches through dist/berth.cjs.
    forceRerunTriggers: ['src', 'commands'].map((folder) => `${process.cwd().replaceAll('\\', '/')}/${folder}/**`),
    globalSetup: 'test/support/rebuild-on-change.ts',
    projects: [
      // The unit test files share their workers. Loading the source again for each file took longer than the tests.
      project('unit', {
        include: ['test/unit/**/*.test.ts'],
        exclude: [...defaultExclude, ...filesWithMocks],
        isolate: false,
      }),
      project('isolated', { include: filesWithMocks }),
      project('engines', { include: ['test/engines/**/*.test.ts'], globalSetup: 'test/support/global-setup.ts' }),
    ],
  },
});
