import { sandboxObstacle, startSandbox } from '../../scripts/lib/sandbox.mjs';

/** Finds out once whether a sandbox engine can run here, which also downloads it. */
export default async function setup(project) {
  const tryOne = async () => (await startSandbox()).stop().then(() => undefined);
  const obstacle = sandboxObstacle() ?? (await tryOne().catch((error) => `it did not start: ${error.stderr || error}`));
  if (obstacle && process.env.CI === 'true') throw new Error(`CI needs a sandbox engine, but ${obstacle}`);
  if (obstacle) console.warn(`\nThe tests that need a sandbox engine are skipped, because ${obstacle}.\n`);
  project.provide('hasSandbox', !obstacle);
}
