import { expect } from 'vitest';
import { containersOn, runOnFakeEngine } from '../../support/fake-state.ts';

/** The routes of an engine that has no objects. */
export const emptyEngine = {
  ...containersOn([]),
  'GET /info': { Swarm: {}, DriverStatus: [['Backing Filesystem', 'extfs']] },
  'GET /images/json': [],
  'GET /networks': [],
  'GET /system/df': {},
};

/**
 * Runs a prune with --dry-run, and checks that it changes nothing. Resolves to the objects that it lists, and to the
 * space that it expects to free.
 */
export async function dryRun(line, routes, options) {
  const { stdout, ...rest } = await runOnFakeEngine(`${line} --dry-run`, { ...emptyEngine, ...routes }, options);
  expect(rest).toEqual({ stderr: '', exitCode: 0, changes: [] });
  return {
    listed: stdout.split('\n').filter((text) => !/^(Dry run|Deleted|Total|$)/.test(text)),
    space: /^Total reclaimed space: (.*)/m.exec(stdout)?.[1],
  };
}
