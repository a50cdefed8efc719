import { defineConfig } from 'vitest/config';

const patience = { testTimeout: 120_000, hookTimeout: 120_000 };

export default defineConfig({
  // The completion command imports these as text.
  assetsInclude: ['**/*.{bash,zsh,fish,ps1}'],
  test: {
    // Most of the time goes to waiting for engines, each test file's own.
    maxWorkers: 3,
    // Node cannot load clipanion's ES modules, which import a directory.
    server: { deps: { inline: ['clipanion'] } },
    projects: [
      { extends: true, test: { ...patience, name: 'unit', include: ['test/unit/**/*.test.ts'] } },
      {
        extends: true,
        test: {
          ...patience,
          name: 'engines',
          include: ['test/engines/**/*.test.ts'],
          globalSetup: 'test/support/global-setup.ts',
        },
      },
    ],
  },
});
