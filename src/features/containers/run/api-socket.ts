import { singleFileArchive } from '../../../archive/pack.ts';
import { BerthError } from '../../../base/errors.ts';
import type { Io } from '../../../cli/io.ts';
import * as files from '../../../engine/container-files.ts';
import type { Engine } from '../../../engine/engine.ts';
import type { CreateRequest } from '../../../engine/types/container.ts';
import { credentialsOf, warnAbout } from '../../registry/logins.ts';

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
  const logins = hasOwnConfig ? [] : Object.entries(await credentialsOf(io).all(warnAbout(io)));
  if (logins.length === 0) return async () => {};
  Config.Env = [...(Config.Env ?? []), `DOCKER_CONFIG=${CONFIG_DIRECTORY}`];
  const auths = logins.map(([server, { username = '', password = '', identitytoken }]) => [
    server,
    {
      auth: username || password ? Buffer.from(`${username}:${password}`).toString('base64') : undefined,
      identitytoken,
    },
  ]);
  const config = JSON.stringify({ auths: Object.fromEntries(auths) }, null, '\t');
  return (id) =>
    files.put(engine, id, '/', singleFileArchive(`${CONFIG_DIRECTORY.slice(1)}/config.json`, Buffer.from(config)));
}
