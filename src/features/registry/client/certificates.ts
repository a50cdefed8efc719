import { join } from 'node:path';
import { createSecureContext } from 'node:tls';
import type { Environment } from '../../../base/environment.ts';
import { BerthError, prefixed } from '../../../base/errors.ts';
import { namesIn } from '../../../base/paths.ts';
import { readSmallFile } from '../../../base/small-file.ts';
import type { TlsSettings } from '../../../engine/endpoint.ts';

/** Reads one server's certificate folder: extra authorities in *.crt, and a client certificate in *.cert and *.key. */
export function readCertificates(folder: string): Pick<TlsSettings, 'extraCa' | 'cert' | 'key'> {
  const names = namesIn(folder);
  const stems = (ending: string): string[] =>
    names.flatMap((name) => (name.endsWith(ending) ? name.slice(0, -ending.length) : []));
  const read = (name: string): Buffer => readSmallFile(join(folder, name));

  const keyless = stems('.cert').find((stem) => !names.includes(`${stem}.key`));
  if (keyless !== undefined) {
    throw new BerthError(
      `missing key ${keyless}.key for client certificate ${keyless}.cert. CA certificates must use the extension .crt`,
    );
  }
  const stray = stems('.key').find((stem) => !names.includes(`${stem}.cert`));
  if (stray !== undefined) throw new BerthError(`missing client certificate ${stray}.cert for key ${stray}.key`);

  const extraCa = Buffer.concat(stems('.crt').map((stem) => read(`${stem}.crt`)));
  const [client] = stems('.cert');
  if (client === undefined) return { extraCa };
  const pair = { cert: read(`${client}.cert`), key: read(`${client}.key`) };
  try {
    // Pass an empty passphrase. Otherwise OpenSSL might ask for one on the terminal.
    createSecureContext({ ...pair, passphrase: '', ciphers: 'DEFAULT:@SECLEVEL=1' });
  } catch (error) {
    throw prefixed(`cannot use the client certificate ${join(folder, client)}.cert with its key`, error);
  }
  return { extraCa, ...pair };
}

/** The registry's folder in certs.d. */
export function certificateFolder(domain: string, env: Environment): string {
  if (process.platform === 'win32') return join(env.ProgramData ?? '', 'docker', 'certs.d', domain.replaceAll(':', ''));
  const configHome = env.XDG_CONFIG_HOME || (env.HOME && join(env.HOME, '.config'));
  return join((env.ROOTLESSKIT_STATE_DIR && configHome) || '/etc', 'docker', 'certs.d', domain);
}
