import { bundleLauncher } from '../../scripts/lib/bundle.mjs';

/** In watch mode, rebuilds the launcher before each run, so that the tests that start it see the changed source. */
export default function setup(project) {
  if (!project.isRootProject() || !project.vitest.config.watch) return;
  // esbuild has already printed the error, and the watcher must stay alive for the next edit.
  project.onTestsRerun(() => bundleLauncher('dist/berth.cjs').catch(() => {}));
}
