import { BerthError } from '../base/errors.ts';
import { decodeFirst, goType } from '../base/go-json.ts';
import { quote } from '../base/text.ts';
import type { RegistryAuth } from '../engine/types/registry.ts';
import { configType } from './config-file.ts';
import { authFault, decodeAuth, type StoredAuth } from './stored-auth.ts';

const variableType = goType.struct('configfile.configEnv', {
  auths: goType.mapOf(goType.struct('configfile.configEnvAuth', { auth: goType.string })),
});

/** Parses the logins in DOCKER_AUTH_CONFIG, which override the stored ones. Any other content is an error. */
export function parseAuthVariable(text: string): Map<string, RegistryAuth> {
  const { value, fault, rest } = decodeFirst(text.trim() || '{}', variableType);
  if (fault) throw new BerthError(fault);
  const { auths = {}, ...others } = value;
  const entries = Object.entries(auths);
  const [unknown] = [others, ...entries.map(([, { auth, ...more }]) => more)].flatMap(Object.keys);
  if (unknown !== undefined) throw new BerthError(`json: unknown field ${quote(unknown)}`);
  if (/^\s*[^\s}\]]/.test(rest)) throw new BerthError('DOCKER_AUTH_CONFIG does not support more than one JSON object');
  const [empty] = entries.find(([, { auth }]) => !auth) ?? [];
  if (empty !== undefined) {
    throw new BerthError(`DOCKER_AUTH_CONFIG environment variable is missing key \`auth\` for ${empty}`);
  }
  return decodeAll(auths);
}

/** Parses DOCKER_AUTH_CONFIG for --use-api-socket, which treats the variable as a complete config.json. */
export function parseAuthVariableAsConfig(text: string): Map<string, RegistryAuth> {
  const { value, fault } = decodeFirst(text.trim() || '{}', configType);
  if (fault) throw new BerthError(fault);
  return decodeAll(value.auths ?? {});
}

function decodeAll(auths: Record<string, StoredAuth>): Map<string, RegistryAuth> {
  const fault = authFault(auths);
  if (fault) throw new BerthError(fault);
  return new Map(Object.entries(auths).map(([server, stored]) => [server, decodeAuth(server, stored)]));
}
