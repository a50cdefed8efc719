import { readFileSync } from 'node:fs';
import { posix } from 'node:path';
import type { Container, CreateRequest } from '../../engine/types/container.ts';

/**
 * Keeps the MAC addresses that the user chose. The engine's record does not tell them from random ones, except on a
 * first network that was given by name, and hides them once the container has stopped. The engine's own file does tell,
 * so that is used when it can be read. Otherwise all that are shown are kept, since keeping a random one does no harm.
 */
export function keepMacAddresses({ HostConfig, NetworkingConfig }: CreateRequest, container: Container): void {
  const stored = storedAddresses(container);
  for (const [name, { MacAddress, IPAddress = '' }] of Object.entries(container.NetworkSettings.Networks ?? {})) {
    const endpoint = NetworkingConfig.EndpointsConfig[name];
    if (!endpoint) continue;
    const isKnown = name === container.HostConfig.NetworkMode && name === HostConfig.NetworkMode;
    // An address that is made from the IP address would clash with that of the next container to get that IP address.
    const shown = isKnown || MacAddress === derivedFrom(IPAddress) ? undefined : MacAddress;
    endpoint.MacAddress ||= (stored?.[name]?.DesiredMacAddress ?? shown) || undefined;
  }
}

function derivedFrom(ipAddress: string): string {
  return ['02', '42', ...ipAddress.split('.').map((part) => Number(part).toString(16).padStart(2, '0'))].join(':');
}

/** Only root on the engine's host can read this. It is not part of the API, so anything unexpected is ignored. */
function storedAddresses({
  Id,
  HostnamePath,
  LogPath,
}: Container): Record<string, { DesiredMacAddress?: string }> | undefined {
  try {
    const file = JSON.parse(readFileSync(posix.join(posix.dirname(HostnamePath || LogPath), 'config.v2.json'), 'utf8'));
    return file.ID === Id ? file.NetworkSettings.Networks : undefined;
  } catch {
    return undefined;
  }
}
