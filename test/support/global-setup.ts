import { pathForTests, sandboxObstacle, startSandbox } from '../../scripts/lib/sandbox.mjs';

/** Downloads the engine and the programs that the tests run, and finds out once whether a sandbox can run here. */
export default async function setup(project) {
  // The test processes, those of the unit tests included, start later and inherit this PATH.
  if (!sandboxObstacle()) process.env.PATH = await pathForTests().catch(explainDownloadFailure);
  const tryOne = async () => (await startSandbox()).stop().then(() => undefined);
  const obstacle = sandboxObstacle() ?? (await tryOne().catch((error) => `it did not start: ${error.stderr || error}`));
  if (obstacle && process.env.CI === 'true') throw new Error(`CI needs a sandbox engine, but ${obstacle}`);
  if (obstacle) console.warn(`\nThe tests that need a sandbox engine are skipped, because ${obstacle}.\n`);
  project.provide('hasSandbox', !obstacle);
}

function explainDownloadFailure(error) {
  const message = `The programs that the tests need could not be downloaded: ${error.stderr || error}`;
  if (process.env.CI === 'true') throw new Error(message);
  console.warn(`\n${message}\n`);
  return process.env.PATH;
}
