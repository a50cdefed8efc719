import { join, resolve } from 'node:path';
import { BerthError } from '../../../base/errors.ts';
import { namesIn } from '../../../base/paths.ts';
import { readSmallFile } from '../../../base/small-file.ts';
import type { Io } from '../../../cli/io.ts';
import { trustRefusal } from '../../../cli/trust.ts';
import { certificatesIn, systemRoots } from '../../../engine/tls-roots.ts';
import { DOCKER_HUB } from '../../../values/reference.ts';

/** The server that holds a registry's signatures, and how to talk to it. */
export interface TrustServer {
  url: string;
  /** As in docker, a registry on this machine needs no valid certificate. The signatures are checked all the same. */
  skipsTlsVerify: boolean;
  /** In PEM. Undefined when only the system's count. */
  authorities?: string;
  /** The paths of a client's certificate and its key. */
  client?: { cert: string; key: string };
}

const LOOPBACK = /^(localhost|127(\.\d+){3}|\[::1\])(:\d+)?$/i;

export function trustServerFor(io: Io, domain: string): TrustServer {
  const { DOCKER_CONTENT_TRUST_SERVER: named } = io.env;
  if (!named && domain === DOCKER_HUB) {
    throw trustRefusal(
      "of Docker Hub's images: Docker's Notary service has closed, and DOCKER_CONTENT_TRUST_SERVER names no other",
    );
  }
  const url = named || `https://${domain}`;
  // The folder of certificates is named as the host is written, which URL would normalize.
  const host = URL.canParse(url) && /^https:\/\/(?:[^/?#]*@)?([^/?#]+)/i.exec(url)?.[1];
  if (!host) throw new BerthError(`valid https URL required for trust server, got ${url}`);
  return { url, skipsTlsVerify: LOOPBACK.test(domain), ...certificates(io, resolve(io.configDirectory, 'tls', host)) };
}

function certificates({ env }: Io, folder: string): Pick<TrustServer, 'authorities' | 'client'> {
  const paths = namesIn(folder).map((name) => join(folder, name));
  const own = paths.flatMap((path) => (path.endsWith('.crt') ? certificatesIn(readSmallFile(path).toString()) : []));
  const cert = paths.find((path) => path.endsWith('.cert'));
  return {
    // Given a file, notary trusts nothing else, whereas docker adds to the system's.
    authorities: own.length > 0 ? [...own, ...systemRoots(env)].join('\n') : undefined,
    client: cert === undefined ? undefined : { cert, key: cert.replace(/cert$/, 'key') },
  };
}
