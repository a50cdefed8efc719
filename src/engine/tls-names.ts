import type { X509Certificate } from 'node:crypto';
import { isIP } from 'node:net';
import { cut } from '../base/text.ts';

/** Checks a certificate's names as Go does. Node's own check also accepts the Common Name, and wildcards such as "a*". */
export function checkServerName(host: string, certificate: X509Certificate): Error | undefined {
  // Node escapes any comma within a name.
  const names = certificate.subjectAltName?.split(', ') ?? [];
  const listed = (kind: string): string[] =>
    names.flatMap((name) => (name.startsWith(kind) ? name.slice(kind.length) : []));
  const mismatch = (valid: string[], ifNone: string): Error => {
    const fault = valid.length > 0 ? `certificate is valid for ${valid.join(', ')}, not ${host}` : ifNone;
    const message = `tls: failed to verify certificate: x509: ${fault}`;
    return Object.assign(new Error(message), { code: 'ERR_TLS_CERT_ALTNAME_INVALID' });
  };
  if (isIP(host)) {
    if (certificate.checkIP(cut(host, '%')[0])) return undefined;
    return mismatch(
      listed('IP Address:'),
      `cannot validate certificate for ${host} because it doesn't contain any IP SANs`,
    );
  }
  if (listed('DNS:').some((pattern) => matches(pattern, host))) return undefined;
  const hasCommonNameOnly = names.length === 0 && matches(/^CN=(.*)/m.exec(certificate.subject ?? '')?.[1] ?? '', host);
  return mismatch(
    listed('DNS:'),
    hasCommonNameOnly
      ? 'certificate relies on legacy Common Name field, use SANs instead'
      : `certificate is not valid for any names, but wanted to match ${host}`,
  );
}

/** A wildcard matches only the whole first label. */
function matches(pattern: string, host: string): boolean {
  const name = host.toLowerCase().replace(/\.$/, '');
  return [name, name.replace(/^[^.]+\./, '*.')].includes(pattern.toLowerCase());
}
