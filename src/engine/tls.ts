import { createPrivateKey, type KeyObject, X509Certificate } from 'node:crypto';
import { isIP, type Socket } from 'node:net';
import { connect, createSecureContext, DEFAULT_CIPHERS, type SecureContext, type TLSSocket } from 'node:tls';
import { BerthError } from '../base/errors.ts';
import type { TlsSettings } from './endpoint.ts';
import { checkServerName } from './tls-names.ts';
import { certificatesIn, systemRoots } from './tls-roots.ts';

/** Reading the system's store takes a while, and a command may open many connections. */
const contexts = new WeakMap<TlsSettings, SecureContext>();

/** Starts a connection that trusts what Go would trust: a new one, or within `socket`. */
export function startTls(
  { host, port, socket }: { host: string; port: number; socket?: Socket },
  settings: TlsSettings,
): TLSSocket {
  const secureContext = contexts.get(settings) ?? createContext(settings);
  contexts.set(settings, secureContext);
  return connect({
    host,
    port,
    socket,
    secureContext,
    servername: isIP(host) ? undefined : host,
    rejectUnauthorized: settings.verify,
    checkServerIdentity: (_, { raw }) => checkServerName(host, new X509Certificate(raw)),
  });
}

function createContext({ ca, extraCa, cert, key, verify, env = {} }: TlsSettings): SecureContext {
  const roots = ca ? certificatesIn(ca.toString('latin1')) : verify ? systemRoots(env) : [];
  return createSecureContext({
    ca: [...roots, ...certificatesIn(extraCa?.toString('latin1') ?? '')],
    cert,
    key,
    // Any certificate in the CA file ends a chain: an intermediate one, or the engine's own.
    allowPartialTrustChain: true,
    // Go takes RSA keys of 1024 bits, which newer releases of Node refuse.
    ciphers: `${DEFAULT_CIPHERS}:@SECLEVEL=1`,
  });
}

/** Names the file that is at fault, which OpenSSL's errors do not. */
export function checkTlsFiles({ ca, cert, key }: TlsSettings): void {
  if (ca && !certificatesIn(ca.toString('latin1')).some(parseCertificate)) refuse('ca.pem seems invalid');
  if (!cert || !key) return;
  const privateKey = parseKey(key);
  const certificate = parseCertificate(certificatesIn(cert.toString('latin1'))[0] ?? '');
  if (!certificate) refuse('tls: failed to find any PEM data in certificate input');
  if (!certificate.checkPrivateKey(privateKey)) refuse('tls: private key does not match public key');
}

function parseKey(key: Buffer): KeyObject {
  if (!key.includes('-----BEGIN')) throw new BerthError('no valid private key found');
  // OpenSSL might ask for the passphrase on the terminal.
  if (/BEGIN ENCRYPTED|^DEK-Info:/m.test(key.toString('latin1'))) {
    throw new BerthError('private key is encrypted - support for encrypted private keys has been removed');
  }
  try {
    return createPrivateKey(key);
  } catch {
    return refuse('tls: failed to parse private key');
  }
}

function parseCertificate(pem: string): X509Certificate | undefined {
  try {
    return new X509Certificate(pem);
  } catch {
    return undefined;
  }
}

function refuse(fault: string): never {
  throw new BerthError(`failed to retrieve context tls info: ${fault}`);
}
