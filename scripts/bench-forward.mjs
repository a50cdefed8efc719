// Measures `port-forward` beside a published port, on a sandbox engine, and prints a Markdown table.
//   npm run bench:forward
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { header, row, shell } from './lib/bench-tools.mjs';
import { median } from './lib/measure.mjs';
import { sandboxObstacle, withSandbox } from './lib/sandbox.mjs';
import { root } from './lib/setup.mjs';

const PORTS = { forwarded: 8001, published: 8002 };
const SERVER = 'truncate -s 1G /tmp/big; echo hello >/tmp/small; exec httpd -f -h /tmp';

const JOBS = [
  { name: 'Download of 1 GB, MB/s', file: 'big', rounds: 5, figure: ({ speed_download }) => speed_download / 1e6 },
  {
    name: 'New connection to first byte, ms',
    file: 'small',
    rounds: 51,
    figure: (run) => run.time_starttransfer * 1e3,
  },
];

if (sandboxObstacle()) throw new Error(`the benchmark needs a sandbox engine, and ${sandboxObstacle()}`);
await import('./build-binary.mjs');
const berth = join(root, 'dist/berth');

await withSandbox(async ({ env: { DOCKER_HOST, SANDBOX_PID }, folder }) => {
  const env = { DOCKER_HOST, PATH: process.env.PATH, HOME: folder, BERTH_TOOLS_IMAGE: 'busybox', BERTH: berth };
  // The published port is in the sandbox's network, so the forwarder and the client run there too.
  const network = `--net=/proc/${SANDBOX_PID}/ns/net`;
  shell(`"$BERTH" run -d --name web -p ${PORTS.published}:80 busybox sh -c '${SERVER}'`, { env });
  const forwarder = spawn('nsenter', [network, berth, 'port-forward', 'web', `${PORTS.forwarded}:80`], {
    env,
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const exited = once(forwarder, 'exit');
  try {
    await Promise.race([once(forwarder.stdout, 'data'), exited]);
    const fetch = (port, file) =>
      JSON.parse(shell(`nsenter ${network} curl -sSf -o /dev/null -w '%{json}' 127.0.0.1:${port}/${file}`, { env }));
    header('Job', '`port-forward`', 'Published port');
    for (const { name, file, rounds, figure } of JOBS) {
      const pairs = Array.from({ length: rounds }, () => Object.values(PORTS).map((port) => figure(fetch(port, file))));
      const medians = [0, 1].map((side) => median(pairs.map((pair) => pair[side])));
      row(name, ...medians.map((value) => value.toFixed(value < 10 ? 1 : 0)));
    }
    const [, kilobytes] = /VmHWM:\s+(\d+)/.exec(readFileSync(`/proc/${forwarder.pid}/status`, 'utf8'));
    row("berth's peak memory, MB", Math.round(kilobytes / 1024), '');
  } finally {
    forwarder.kill();
    await exited;
  }
});
