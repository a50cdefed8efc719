import { nameInRecord } from '../../engine/containers.ts';
import type { Endpoint } from '../../engine/endpoint.ts';
import type { Container } from '../../engine/types/container.ts';

/**
 * Whether the connection to the engine passes through this container, as it does through a socket proxy.
 * After stopping such a container, berth could neither start the new one nor roll back.
 */
export function carriesConnection({ address, proxy }: Endpoint, container: Container): boolean {
  if (address.kind !== 'tcp' || !container.State.Running) return false;
  const { Networks, Ports } = container.NetworkSettings;
  const names = Object.values(Networks ?? {}).flatMap(({ Aliases, IPAddress }) => [...(Aliases ?? []), IPAddress]);
  const isCalled = (hostname: string): boolean => hostname === nameInRecord(container) || names.includes(hostname);
  const isPublished = Object.entries(Ports ?? {}).some(
    ([port, bindings]) => port.endsWith('/tcp') && bindings?.some(({ HostPort }) => Number(HostPort) === address.port),
  );
  return isPublished || isCalled(address.hostname) || (proxy !== undefined && isCalled(proxy.hostname));
}
