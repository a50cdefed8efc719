import { request } from 'node:http';
import { afterAll, beforeAll, beforeEach, inject, test } from 'vitest';
import { startSandbox } from '../../scripts/lib/sandbox.mjs';
import { isBerth, shell } from './shell.ts';

const hasSandbox = inject('hasSandbox');

/** The first sandbox of a kind downloads its packages. */
const DOWNLOAD_TIMEOUT_MS = 600_000;

/** A test of behaviour that docker shares. BERTH_TEST_CLI can run it with docker. */
export const dropIn = test.skipIf(!hasSandbox);

/** A test of a feature that only berth has. It is skipped when BERTH_TEST_CLI names docker. */
export const addition = test.skipIf(!hasSandbox || !isBerth);

/**
 * Starts an engine for one test file. scripts/sandbox.sh lists the kinds. Before each test, everything except the
 * busybox image is removed from it.
 */
export function useSandbox(...kinds) {
  let sandbox = { env: {}, folder: '', stop: async () => {} };

  const api = (method, path) =>
    new Promise((resolve, reject) => {
      const read = async (reply) => resolve(Buffer.concat(await reply.toArray()).toString());
      request({ socketPath: `${sandbox.folder}/docker.sock`, method, path, agent: false }, read)
        .on('error', reject)
        .end();
    });
  const get = async (path) => JSON.parse(await api('GET', path));

  beforeAll(async () => {
    if (hasSandbox) sandbox = await startSandbox(...kinds);
  }, DOWNLOAD_TIMEOUT_MS);
  afterAll(() => sandbox.stop());
  beforeEach(async () => {
    if (!hasSandbox) return;
    await api('POST', '/swarm/leave?force=1');
    // Podman removes a container only after those that depend on it, so this can take several rounds.
    for (let round = 0; round < 4; round++) {
      const left = await get('/containers/json?all=1');
      if (left.length === 0) break;
      await Promise.all(left.map(({ Id }) => api('DELETE', `/containers/${Id}?force=1&v=1`)));
    }
    for (const { Name } of (await get('/volumes')).Volumes ?? []) await api('DELETE', `/volumes/${Name}`);
    await api('POST', '/networks/prune');
    const tags = (await get('/images/json')).flatMap(({ RepoTags }) => RepoTags ?? []);
    for (const tag of tags) if (tag !== 'busybox:latest') await api('DELETE', `/images/${tag}?force=1`);
    await api('POST', '/images/prune');
    if (!tags.includes('busybox:latest')) await api('POST', '/images/create?fromImage=busybox&tag=latest');
  });

  return {
    get,
    env: () => sandbox.env,
    sh: (script, env = {}) =>
      shell(script, {
        ...sandbox.env,
        SANDBOX: sandbox.folder,
        SANDBOX_SCRIPT: `${process.cwd()}/scripts/sandbox.sh`,
        ...env,
      }),
  };
}
