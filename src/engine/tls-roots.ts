import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import tls from 'node:tls';
import type { Environment } from '../base/environment.ts';
import { readSmallFile } from '../base/small-file.ts';

/** Where Linux distributions keep their certificate bundle. The first one that exists is used. */
const BUNDLES = [
  '/etc/ssl/certs/ca-certificates.crt',
  '/etc/pki/tls/certs/ca-bundle.crt',
  '/etc/ssl/ca-bundle.pem',
  '/etc/pki/tls/cacert.pem',
  '/etc/pki/ca-trust/extracted/pem/tls-ca-bundle.pem',
  '/etc/ssl/cert.pem',
];
const FOLDERS = ['/etc/ssl/certs', '/etc/pki/tls/certs'];

const BEGIN = '-----BEGIN CERTIFICATE-----';
const END = '-----END CERTIFICATE-----';

/** Splits a PEM file into certificates. OpenSSL stops reading a file at a damaged certificate, but Go continues. */
export function certificatesIn(pem: string): string[] {
  const blocks = pem.split(BEGIN).slice(1);
  return blocks.flatMap((block) =>
    block.includes(END) ? `${BEGIN}${block.slice(0, block.indexOf(END))}${END}\n` : [],
  );
}

/** The certificates that the system trusts. By default, Node trusts only its built-in list. */
export function systemRoots(env: Environment): string[] {
  const isUnix = process.platform !== 'darwin' && process.platform !== 'win32';
  const found = isUnix ? rootsInFiles(env) : [...rootsInKeychain(), ...tls.rootCertificates];
  const hasStore = found.length > 0 || env.SSL_CERT_FILE || env.SSL_CERT_DIR;
  return [...new Set([...(hasStore ? found : tls.rootCertificates), ...readCertificates(env.NODE_EXTRA_CA_CERTS)])];
}

/** Node 20 cannot read the system's certificate store, so the result is empty there. */
function rootsInKeychain(): string[] {
  const newer: typeof tls & { getCACertificates?(store: 'system'): string[] } = tls;
  return newer.getCACertificates?.('system') ?? [];
}

function rootsInFiles({ SSL_CERT_FILE, SSL_CERT_DIR }: Environment): string[] {
  const bundles = (SSL_CERT_FILE ? [SSL_CERT_FILE] : BUNDLES).map(readCertificates);
  const files = (SSL_CERT_DIR ? SSL_CERT_DIR.split(':') : FOLDERS).flatMap(filesIn);
  return [...(bundles.find((bundle) => bundle.length > 0) ?? []), ...files.flatMap(readCertificates)];
}

function filesIn(folder: string): string[] {
  try {
    return readdirSync(folder).map((name) => join(folder, name));
  } catch {
    return [];
  }
}

function readCertificates(path: string | undefined): string[] {
  try {
    return path ? certificatesIn(readSmallFile(path).toString('latin1')) : [];
  } catch {
    return [];
  }
}
