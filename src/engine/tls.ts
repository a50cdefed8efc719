import { createPrivateKey, type KeyObject, X509Certificate } from 'node:crypto';
import { isIP, type Socket } from 'node:net';
import { connect, createSecureContext, DEFAULT_CIPHERS, type SecureContext, type TLSSocket } from 'node:tls';
import { BerthError } from '../base/errors.ts';
import type { TlsSettings } from './endpoint.ts';
import { checkServerName } from './tls-names.ts';
import { certificatesIn, systemRoots } from './tls-roots.ts';

/** Contexts are cached, because reading the system's store is slow and a command may open many connections. */
const contexts = new WeakMap<TlsSettings, SecureContext>();

/** Starts a TLS connection that trusts what Go would trust. It runs over `socket` if one is given. */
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
    // As in Go, any certificate in the CA file can end a chain, even an intermediate one or the engine's own.
    allowPartialTrustChain: true,
    // Go accepts 1024-bit RSA keys, which newer releases of Node reject.
    ciphers: `${DEFAULT_CIPHERS}:@SECLEVEL=1`,
  });
}

/** Validates the TLS files, and names the one that is invalid. OpenSSL's errors do not name it. */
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
  // Check this first, because OpenSSL might ask for the passphrase on the terminal.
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
