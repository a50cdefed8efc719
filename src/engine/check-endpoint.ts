import { BerthError } from '../base/errors.ts';
import { quote } from '../base/text.ts';
import type { Endpoint } from './endpoint.ts';

/** Node cuts a longer path short in silence, and so might reach another socket. */
const SOCKET_PATH_BYTES = process.platform === 'linux' ? 107 : 103;

/** Refuses an endpoint that no connection can be made to. */
export async function checkEndpoint({ host, address, tls }: Endpoint): Promise<void> {
  if (address.kind === 'socket' && host.startsWith('unix://') && Buffer.byteLength(address.path) > SOCKET_PATH_BYTES) {
    throw new BerthError(`unix socket path ${quote(address.path)} is too long`);
  }
  if (tls) (await import('./tls.ts')).checkTlsFiles(tls);
}
