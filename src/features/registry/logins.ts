import { schedule } from '../../base/concurrency.ts';
import { messageOf } from '../../base/errors.ts';
import type { Io } from '../../cli/io.ts';
import { parseAuthVariable } from '../../config/auth-variable.ts';
import type { ConfigFile } from '../../config/config-file.ts';
import type { HelperWatch } from '../../config/credential-helper.ts';
import { Credentials, serverKey } from '../../config/credentials.ts';
import { DEFAULT_DEADLINE_MS } from '../../engine/deadline.ts';
import type { RegistryAuth } from '../../engine/types/registry.ts';

/** The stored logins, overridden by those in DOCKER_AUTH_CONFIG. */
export function credentialsOf(io: Io, config: ConfigFile = io.config): Credentials {
  let overrides: Map<string, RegistryAuth> | undefined;
  return new Credentials(config, io.env, helperWatch(io), () => (overrides ??= loginsInVariable(io)));
}

export function storedCredentialsOf(io: Io, config: ConfigFile = io.config): Credentials {
  return new Credentials(config, io.env, helperWatch(io));
}

function loginsInVariable({ env, stderr }: Io): Map<string, RegistryAuth> {
  try {
    return parseAuthVariable(env.DOCKER_AUTH_CONFIG ?? '');
  } catch (error) {
    stderr.line(`Failed to create credential store from DOCKER_AUTH_CONFIG:  ${messageOf(error)}`);
    return new Map();
  }
}

export function warnIfVariableWins({ env, stderr }: Io): void {
  if (!env.DOCKER_AUTH_CONFIG) return;
  stderr.warn('DOCKER_AUTH_CONFIG is set and takes precedence.');
  stderr.line('Unset DOCKER_AUTH_CONFIG to restore the CLI auth behaviour.');
}

function helperWatch(io: Io): HelperWatch {
  // Do not show a spinner, because a helper may be asking for a passphrase on the terminal.
  const waiting = (what: string): (() => void) =>
    schedule(DEFAULT_DEADLINE_MS, () => io.stderr.line(`Still waiting for ${what}`));
  return { signal: io.signal, waiting };
}

export function warnAbout(io: Io): (error: unknown) => void {
  return (error) => {
    io.signal.throwIfAborted();
    io.stderr.warn(messageOf(error));
  };
}

/** Returns the login for a registry. A broken helper causes only a warning, so that public images remain available. */
export async function authFor(io: Io, domain: string): Promise<RegistryAuth> {
  return (await credentialsOf(io).get(serverKey(domain)).catch(warnAbout(io))) ?? {};
}
