import type { ServicePort, ServiceSpec } from '../../engine/types/service-spec.ts';
import type { Service } from '../../engine/types/swarm.ts';
import type { Stack } from './request/stack.ts';
import { storedPort } from './stored-spec.ts';

/**
 * Rejects a port that two services would publish. The engine allows that only if both publish it in host mode.
 * `declared` holds the file's services, and `others` holds those that the deployment neither updates nor removes.
 */
export function checkPortConflicts(
  stack: Stack,
  declared: readonly { key: string; spec: ServiceSpec }[],
  others: readonly Service[],
): void {
  const holders = new Map<string, { name?: string; isIngress: boolean }>();
  const published = (ports: readonly ServicePort[] = []): { port: string; number?: number; isIngress: boolean }[] =>
    ports
      .filter(({ PublishedPort }) => PublishedPort)
      .map(storedPort)
      .map(({ PublishedPort: number, Protocol, PublishMode }) => ({
        port: `${number}/${Protocol}`,
        number,
        isIngress: PublishMode === 'ingress',
      }));
  for (const { Spec, Endpoint } of others) {
    for (const { port, isIngress } of [...published(Spec.EndpointSpec?.Ports), ...published(Endpoint?.Ports)])
      holders.set(port, { name: Spec.Name, isIngress });
  }
  for (const { key, spec } of declared) {
    for (const { port, number, isIngress } of published(spec.EndpointSpec?.Ports)) {
      const holder = holders.get(port);
      if (holder && (holder.isIngress || isIngress))
        stack.refuse(
          ['services', key, 'ports'],
          `service ${key}: port '${number}' is already in use by service '${holder.name}'`,
        );
      holders.set(port, { name: spec.Name, isIngress });
    }
  }
}
