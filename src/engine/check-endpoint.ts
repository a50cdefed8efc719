import { BerthError } from '../base/errors.ts';
import { quote } from '../base/text.ts';
import type { Endpoint } from './endpoint.ts';

/** Node silently truncates a longer path, and so might connect to a different socket. */
const SOCKET_PATH_BYTES = process.platform === 'linux' ? 107 : 103;

/** Rejects an endpoint to which no connection could be made. */
export async function checkEndpoint({ host, address, tls }: Endpoint): Promise<void> {
  if (address.kind === 'socket' && host.startsWith('unix://')) checkSocketPath(address.path);
  if (tls) (await import('./tls.ts')).checkTlsFiles(tls);
}

function checkSocketPath(path: string): void {
  if (Buffer.byteLength(path) > SOCKET_PATH_BYTES) throw new BerthError(`unix socket path ${quote(path)} is too long`);
  if (path.includes('\0')) throw new BerthError(`unix socket path ${quote(path)} contains a NUL byte`);
  // Older Node releases pad the name with NUL bytes, which makes it a different name.
  if (path.startsWith('@') && process.platform === 'linux' && Number.parseInt(process.versions.node, 10) < 22) {
    throw new BerthError(`the abstract socket ${quote(path)} needs Node 22 or later, or the berth binary`);
  }
}
