import { once } from 'node:events';
import { mkdirSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { dirname, join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { suggestOtherEngines } from '../../src/features/doctor/other-engines.ts';
import { berth, shell, temporaryFolder } from '../support/shell.ts';

const SOCKETS = {
  'Docker Desktop': '.docker/run/docker.sock',
  Colima: '.colima/my vm/docker.sock',
  OrbStack: '.orbstack/run/docker.sock',
  'Rootless Docker': 'run/docker.sock',
  Podman: 'run/podman/podman.sock',
};

async function homeWith(paths) {
  const HOME = temporaryFolder();
  const connections = [];
  for (const path of paths.map((path) => join(HOME, path))) {
    mkdirSync(dirname(path), { recursive: true });
    const server = createServer((socket) => connections.push(socket.destroy())).listen(path);
    onTestFinished(() => void server.close());
    await once(server, 'listening');
  }
  return { env: { HOME, XDG_RUNTIME_DIR: join(HOME, 'run') }, connections };
}

test('doctor lists the sockets of other engines, and does not connect to them', async () => {
  const { env, connections } = await homeWith(Object.values(SOCKETS));
  expect(await shell('docker doctor | grep export | grep -F "$HOME" | sed "s|$HOME|~|"', env, berth)).toBe(
    `    Docker Desktop: export DOCKER_HOST=unix://~/.docker/run/docker.sock
    Colima: export DOCKER_HOST='unix://~/.colima/my vm/docker.sock'
    OrbStack: export DOCKER_HOST=unix://~/.orbstack/run/docker.sock
    Rootless Docker: export DOCKER_HOST=unix://~/run/docker.sock
    Podman: export DOCKER_HOST=unix://~/run/podman/podman.sock
`,
  );
  expect(connections).toEqual([]);
});

test('doctor suggests neither the socket that failed nor a file that is not a socket', async () => {
  const { env } = await homeWith([SOCKETS.Podman, SOCKETS.OrbStack]);
  writeFileSync(join(env.HOME, SOCKETS['Rootless Docker']), '');
  const advice = suggestOtherEngines(env, join(env.HOME, SOCKETS.Podman));
  expect(advice.split('\n').filter((line) => line.includes(env.HOME))).toEqual([
    expect.stringContaining(SOCKETS.OrbStack),
  ]);
});
