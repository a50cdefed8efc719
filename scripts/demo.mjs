// Demonstrates run, ps, logs and stop, and then cleans up. It uses your engine, or a temporary one if none responds.
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { bundleLauncher } from './lib/bundle.mjs';
import { sandboxObstacle, withSandbox } from './lib/sandbox.mjs';
import { root } from './lib/setup.mjs';

const launcher = join(root, 'dist/berth.cjs');
await bundleLauncher(launcher);

function berth(env, args, stdio) {
  return spawnSync(process.execPath, ['--', launcher, ...args], { env, stdio }).status === 0;
}

function demonstrate(env) {
  const name = `berth-demo-${process.pid}`;
  const hadImage = berth(env, ['image', 'inspect', 'busybox'], 'ignore');
  const steps = [
    ['run', '--rm', 'busybox', 'echo', 'hello'],
    ['run', '-d', '--init', '--name', name, 'busybox', 'sh', '-c', 'while date; do sleep 1; done'],
    ['ps', '--filter', `name=${name}`],
    ['logs', '--timestamps', name],
    ['stop', name],
  ];
  const show = (args) => {
    console.log(`\n$ berth ${args.map((arg) => (arg.includes(' ') ? `'${arg}'` : arg)).join(' ')}`);
    return berth(env, args, 'inherit');
  };
  // Ctrl-C ends only the current step, so that the clean-up below still runs.
  process.on('SIGINT', () => {});
  if (!steps.every(show)) process.exitCode = 1;
  berth(env, ['rm', '-f', name], 'ignore');
  if (!hadImage) berth(env, ['rmi', 'busybox'], 'ignore');
  console.log('\nEverything that the demo created has been removed.');
}

if (berth(process.env, ['--request-timeout', '5s', 'version'], 'ignore')) demonstrate(process.env);
else if (sandboxObstacle()) {
  console.error(`No Docker Engine responded, and a temporary one cannot run here: ${sandboxObstacle()}.\n`);
  berth(process.env, ['doctor'], 'inherit');
  process.exitCode = 1;
} else {
  console.log('No Docker Engine responded, so a temporary one is starting. The first run downloads it.');
  await withSandbox(({ env, folder }) =>
    demonstrate({
      ...env,
      PATH: process.env.PATH,
      TERM: process.env.TERM,
      NO_COLOR: process.env.NO_COLOR,
      DOCKER_CONFIG: folder,
    }),
  );
}
