import { schedule } from '../../base/concurrency.ts';
import { messageOf } from '../../base/errors.ts';
import type { Io } from '../../cli/io.ts';
import type { Config } from '../../config/config-file.ts';
import { Credentials, serverKey } from '../../config/credentials.ts';
import { DEFAULT_DEADLINE_MS } from '../../engine/deadline.ts';
import type { RegistryAuth } from '../../engine/types/registry.ts';

export function credentialsOf(io: Io, config: Config = io.config): Credentials {
  // No spinner: a helper may be asking for a passphrase on the terminal.
  const waiting = (what: string): (() => void) =>
    schedule(DEFAULT_DEADLINE_MS, () => io.stderr.line(`Still waiting for ${what}`));
  return new Credentials(config, io.env, { signal: io.signal, waiting });
}

export function warnAbout(io: Io): (error: unknown) => void {
  return (error) => {
    io.signal.throwIfAborted();
    io.stderr.line(`WARNING: ${messageOf(error)}`);
  };
}

/** The login for a registry. A broken helper must not keep public images out of reach, so it only earns a warning. */
export async function authFor(io: Io, domain: string): Promise<RegistryAuth> {
  return (await credentialsOf(io).get(serverKey(domain)).catch(warnAbout(io))) ?? {};
}
