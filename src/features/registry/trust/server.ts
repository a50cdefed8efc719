import { resolve } from 'node:path';
import { BerthError } from '../../../base/errors.ts';
import type { Io } from '../../../cli/io.ts';
import { trustRefusal } from '../../../cli/trust.ts';
import type { TlsSettings } from '../../../engine/endpoint.ts';
import { DOCKER_HUB } from '../../../values/reference.ts';
import { readCertificates } from '../client/certificates.ts';

/** The server that holds a registry's signatures, and how to talk to it. */
export interface TrustServer {
  url: URL;
  tls: TlsSettings;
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
  // The certificate folder is named after the host as it was written, but URL would normalize the host.
  const host = URL.canParse(url) && /^https:\/\/(?:[^/?#]*@)?([^/?#]+)/i.exec(url)?.[1];
  if (!host) throw new BerthError(`valid https URL required for trust server, got ${url}`);
  const certificates = readCertificates(resolve(io.configDirectory, 'tls', host));
  // As in docker, a registry on this machine needs no valid certificate. The signatures are still verified.
  return { url: new URL(url), tls: { ...certificates, verify: !LOOPBACK.test(domain) } };
}
