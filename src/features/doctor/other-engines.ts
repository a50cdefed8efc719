import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import type { Environment } from '../../base/environment.ts';
import { statIfPresent } from '../../base/paths.ts';
import { shellQuote } from '../../base/shell.ts';

type EngineSocket = [product: string, path: string];

/**
 * Returns advice that lists the sockets of other engines on this machine, or "" if there are none. It does not connect
 * to them, because that would start some of them.
 */
export function suggestOtherEngines(env: Environment, triedPath: string): string {
  const found = usualSockets(env).filter(([, path]) => path !== triedPath && statIfPresent(path)?.isSocket());
  if (found.length === 0) return '';
  const lines = found.map(([product, path]) => `  ${product}: export DOCKER_HOST=${shellQuote(`unix://${path}`)}`);
  return ['These engines have a socket here. To use one, run its command:', ...lines].join('\n');
}

function usualSockets(env: Environment): EngineSocket[] {
  const below = (folder: string | undefined, path: string): string[] => (folder ? [join(folder, path)] : []);
  const runtime = env.XDG_RUNTIME_DIR || `/run/user/${process.getuid?.()}`;
  const colimaHomes = [
    ...below(env.COLIMA_HOME, '.'),
    ...below(env.HOME, '.colima'),
    ...(env.XDG_CONFIG_HOME ? below(env.XDG_CONFIG_HOME, 'colima') : below(env.HOME, '.config/colima')),
  ];
  const paths = {
    'Docker Desktop': [
      ...below(env.HOME, '.docker/run/docker.sock'),
      ...below(env.HOME, '.docker/desktop/docker.sock'),
    ],
    Colima: [...new Set(colimaHomes)].flatMap(subfolders).map((profile) => join(profile, 'docker.sock')),
    OrbStack: below(env.HOME, '.orbstack/run/docker.sock'),
    'Rootless Docker': below(runtime, 'docker.sock'),
    Podman: [
      ...below(runtime, 'podman/podman.sock'),
      ...below(env.HOME, '.local/share/containers/podman/machine/podman.sock'),
      ...below(env.TMPDIR, 'podman/podman-machine-default-api.sock'),
      '/run/podman/podman.sock',
    ],
  };
  return Object.entries(paths).flatMap(([product, list]) => list.map((path): EngineSocket => [product, path]));
}

function subfolders(folder: string): string[] {
  try {
    return readdirSync(folder).map((name) => join(folder, name));
  } catch {
    return [];
  }
}
