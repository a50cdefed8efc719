import { goType } from '../base/go-json.ts';
import { cut } from '../base/text.ts';
import type { RegistryAuth } from '../engine/types/registry.ts';

/** A login as config.json holds it. */
export interface StoredAuth {
  /** "user:password" in base64. */
  auth?: string;
  username?: string;
  password?: string;
  email?: string;
  serveraddress?: string;
  identitytoken?: string;
  registrytoken?: string;
}

const { string } = goType;

export const authsType = goType.mapOf(
  goType.struct<StoredAuth>('types.AuthConfig', {
    auth: string,
    username: string,
    password: string,
    email: string,
    serveraddress: string,
    identitytoken: string,
    registrytoken: string,
  }),
);

export function decodeAuth(serveraddress: string, stored: StoredAuth): RegistryAuth {
  const { auth, identitytoken, registrytoken } = stored;
  const [username, password] = auth ? splitAuth(auth) : [stored.username, stored.password];
  // With no colon, the decoded text may be a password, so it must not be used as the user name.
  if (auth && password === undefined) return { serveraddress, identitytoken, registrytoken };
  return { username, password, serveraddress, identitytoken, registrytoken };
}

export function encodeAuth({ username = '', password = '', identitytoken, registrytoken }: RegistryAuth): StoredAuth {
  const auth = username || password ? Buffer.from(`${username}:${password}`).toString('base64') : undefined;
  return { auth, identitytoken, registrytoken };
}

/** Returns docker's error message for the first login that cannot be decoded. */
export function authFault(auths: Record<string, StoredAuth> = {}): string | undefined {
  for (const [server, { auth }] of Object.entries(auths)) {
    if (!auth) continue;
    const digits = auth.replace(/[\r\n]/g, '');
    const valid = /^[A-Za-z\d+/]*={0,2}/.exec(digits)?.[0].length ?? 0;
    const offset = valid < digits.length ? valid : digits.length % 4 ? digits.length & ~3 : undefined;
    const [username, password] = splitAuth(auth);
    const advice = `(the "auth" of ${server} must be user:password in base64)`;
    if (offset !== undefined) return `illegal base64 data at input byte ${offset} ${advice}`;
    if (!username || password === undefined) return `Invalid auth configuration file ${advice}`;
  }
  return undefined;
}

/** Old releases of docker padded the password with NUL bytes. */
function splitAuth(auth: string): [username: string, password: string | undefined] {
  const [username, password] = cut(Buffer.from(auth, 'base64').toString(), ':');
  return [username, password?.replace(/^\0+|(?<!\0)\0+$/g, '')];
}
