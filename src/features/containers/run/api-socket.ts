import { singleFileArchive } from '../../../archive/pack.ts';
import { prefixed, withPrefix } from '../../../base/errors.ts';
import type { Io } from '../../../cli/io.ts';
import { parseAuthVariableAsConfig } from '../../../config/auth-variable.ts';
import { encodeAuth } from '../../../config/stored-auth.ts';
import * as files from '../../../engine/container-files.ts';
import type { Endpoint } from '../../../engine/endpoint.ts';
import type { Engine } from '../../../engine/engine.ts';
import type { CreateRequest } from '../../../engine/types/container.ts';
import type { RegistryAuth } from '../../../engine/types/registry.ts';
import { storedCredentialsOf, warnAbout } from '../../registry/logins.ts';

const CONFIG_DIRECTORY = '/run/secrets/docker';
const USUAL_SOCKET = '/var/run/docker.sock';

/**
 * Implements --use-api-socket by mounting the engine's socket. Resolves to a function that copies our logins into the
 * new container.
 */
export async function shareApiSocket(
  io: Io,
  engine: Engine,
  { Config, HostConfig }: CreateRequest,
): Promise<(id: string) => Promise<void>> {
  HostConfig.Mounts = [
    ...(HostConfig.Mounts ?? []),
    { Type: 'bind', Source: socketOnEngineHost(engine.endpoint), Target: USUAL_SOCKET, BindOptions: {} },
  ];
  const hasOwnConfig = Config.Env?.some((pair) => pair.startsWith('DOCKER_CONFIG='));
  const logins = hasOwnConfig ? [] : await loginsToShare(io);
  if (logins.length === 0) return async () => {};
  Config.Env = [...(Config.Env ?? []), `DOCKER_CONFIG=${CONFIG_DIRECTORY}`];
  const auths = logins.map(([server, login]) => [server, encodeAuth(login)]);
  const config = JSON.stringify({ auths: Object.fromEntries(auths) }, null, '\t');
  const archive = singleFileArchive(`${CONFIG_DIRECTORY.slice(1)}/config.json`, Buffer.from(config));
  // The container already exists at this point and works without the logins, so a failure is only a warning.
  return (id) =>
    files
      .put(engine, id, '/', archive)
      .catch((error: unknown) => warnAbout(io)(prefixed('injecting docker config.json into container failed', error)));
}

/** Our socket path is valid on the engine's host only if the engine runs on this machine, which requires Linux. */
function socketOnEngineHost({ address }: Endpoint): string {
  return address.kind === 'socket' && process.platform === 'linux' ? address.path : USUAL_SOCKET;
}

/** If DOCKER_AUTH_CONFIG holds any login, the user's stored logins are not copied into the container. */
async function loginsToShare(io: Io): Promise<[string, RegistryAuth][]> {
  const given = withPrefix('resolving credentials failed: failed to read credentials from DOCKER_AUTH_CONFIG', () =>
    parseAuthVariableAsConfig(io.env.DOCKER_AUTH_CONFIG ?? ''),
  );
  return given.size > 0 ? [...given] : Object.entries(await storedCredentialsOf(io).all(warnAbout(io)));
}
