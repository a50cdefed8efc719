import { singleFileArchive } from '../../../archive/pack.ts';
import { BerthError, withPrefix } from '../../../base/errors.ts';
import type { Io } from '../../../cli/io.ts';
import { parseAuthVariableAsConfig } from '../../../config/auth-variable.ts';
import { encodeAuth } from '../../../config/stored-auth.ts';
import * as files from '../../../engine/container-files.ts';
import type { Engine } from '../../../engine/engine.ts';
import type { CreateRequest } from '../../../engine/types/container.ts';
import type { RegistryAuth } from '../../../engine/types/registry.ts';
import { storedCredentialsOf, warnAbout } from '../../registry/logins.ts';

const CONFIG_DIRECTORY = '/run/secrets/docker';

/** --use-api-socket: mounts the engine's socket. Resolves to the step that gives the new container our logins. */
export async function shareApiSocket(
  io: Io,
  engine: Engine,
  { Config, HostConfig }: CreateRequest,
): Promise<(id: string) => Promise<void>> {
  const { host, address } = engine.endpoint;
  if (address.kind !== 'socket' || !host.startsWith('unix://')) {
    throw new BerthError(
      `flag --use-api-socket can only be used with unix sockets: docker endpoint ${host} incompatible`,
    );
  }
  HostConfig.Mounts = [
    ...(HostConfig.Mounts ?? []),
    { Type: 'bind', Source: address.path, Target: '/var/run/docker.sock', BindOptions: {} },
  ];
  const hasOwnConfig = Config.Env?.some((pair) => pair.startsWith('DOCKER_CONFIG='));
  const logins = hasOwnConfig ? [] : await loginsToShare(io);
  if (logins.length === 0) return async () => {};
  Config.Env = [...(Config.Env ?? []), `DOCKER_CONFIG=${CONFIG_DIRECTORY}`];
  const auths = logins.map(([server, login]) => [server, encodeAuth(login)]);
  const config = JSON.stringify({ auths: Object.fromEntries(auths) }, null, '\t');
  return (id) =>
    files.put(engine, id, '/', singleFileArchive(`${CONFIG_DIRECTORY.slice(1)}/config.json`, Buffer.from(config)));
}

/** When DOCKER_AUTH_CONFIG holds any login, none of the user's own goes into the container. */
async function loginsToShare(io: Io): Promise<[string, RegistryAuth][]> {
  const given = withPrefix('resolving credentials failed: failed to read credentials from DOCKER_AUTH_CONFIG', () =>
    parseAuthVariableAsConfig(io.env.DOCKER_AUTH_CONFIG ?? ''),
  );
  return given.size > 0 ? [...given] : Object.entries(await storedCredentialsOf(io).all(warnAbout(io)));
}
