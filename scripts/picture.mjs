// Regenerates the README's picture: it runs these commands in a terminal, on a sandbox engine, and draws the screen.
import { execFileSync } from 'node:child_process';
import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { bundleLauncher } from './lib/bundle.mjs';
import { sandboxObstacle, withSandbox } from './lib/sandbox.mjs';
import { drawScreen } from './lib/screen.mjs';
import { root } from './lib/setup.mjs';

const COLUMNS = 100;

const PREPARATION = `
  berth run -d --init --name db -l app=shop busybox sh -c 'echo ready for connections; sleep 300'
  berth run -d --init --name web -l app=shop busybox sh -c 'echo listening on :80; sleep 300'
  berth run -d -m 8m --memory-swap 8m --name worker -l app=shop busybox sh -c 'echo loading the catalogue; exec tail /dev/zero'
  berth wait worker`;

const SHOWN = [
  "berth ps -a --sort names --format 'table {{.Names}}\\t{{.Image}}\\t{{.Status}}'",
  'berth logs --filter label=app=shop',
  'berth doctor worker',
  'berth recreate -p 8080:80 -e MODE=live web',
];

if (sandboxObstacle()) throw new Error(`the picture needs a sandbox engine, and ${sandboxObstacle()}`);
const launcher = join(root, 'dist/berth.cjs');
await bundleLauncher(launcher);

await withSandbox(async ({ env: { DOCKER_HOST }, folder }) => {
  mkdirSync(join(folder, 'picture'));
  symlinkSync(launcher, join(folder, 'picture/berth'));
  const env = { DOCKER_HOST, HOME: folder, PATH: `${folder}/picture:${process.env.PATH}`, TERM: 'xterm' };
  execFileSync('bash', ['-ec', PREPARATION], { env, stdio: 'pipe' });
  const inTerminal = (line) =>
    execFileSync('script', ['-qc', `stty rows 40 cols ${COLUMNS}; ${line}`, '/dev/null'], { env, encoding: 'utf8' });
  const output = SHOWN.map((line) => `\x1b[32m$\x1b[0m \x1b[1m${line}\x1b[0m\r\n${inTerminal(line)}`).join('\r\n');
  writeFileSync(join(root, 'docs/terminal.svg'), await drawScreen(output, COLUMNS));
});
