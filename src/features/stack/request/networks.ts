import { compareText } from '../../../base/text.ts';
import type { NetworkAttachment } from '../../../engine/types/service-spec.ts';
import type { StackService } from '../format/service.ts';
import { declaration, plainMap, type Stack, type Within } from './stack.ts';

/** The engine's built-in networks exist on every node, and do not support aliases. */
export function isBuiltIn(network: string): boolean {
  return /^(default|bridge|host|none)$|^container:/.test(network);
}

/** A service that names no network joins the stack's default network, which need not be declared. */
function networksOf({ networks }: StackService): NonNullable<StackService['networks']> {
  return networks?.size ? networks : new Map([['default', null]]);
}

export function attachmentsOf(stack: Stack, key: string, service: StackService, within: Within): NetworkAttachment[] {
  const { networks: declared } = stack.content;
  const attachments = [...networksOf(service)].map(([name, endpoint], at) => {
    const network =
      name === 'default'
        ? declared?.get(name)
        : within(['networks', endpoint ? name : at], () => declaration('network', declared, name));
    const Target = stack.nameOf(name, network);
    const Aliases = [...(endpoint?.aliases ?? []), ...(isBuiltIn(Target) ? [] : [key])];
    return { Target, Aliases, DriverOpts: plainMap(endpoint?.driver_opts) };
  });
  return attachments.sort((a, b) => compareText(a.Target, b.Target));
}

/** Only the networks that a service uses are created or looked up. */
export function usedNetworks(stack: Stack) {
  const { services = new Map<string, StackService>(), networks } = stack.content;
  const keys = new Set([...services.values()].flatMap((service) => [...networksOf(service).keys()]));
  return [...keys].map((key) => {
    const network = networks?.get(key) ?? {};
    const { driver, config = [] } = network.ipam ?? {};
    const pools = config.map(({ subnet = '' }) => ({ Subnet: subnet }));
    const request = {
      Name: stack.nameOf(key, network),
      Driver: network.driver || 'overlay',
      Options: plainMap(network.driver_opts),
      Labels: stack.labelled(network.labels),
      Internal: network.internal,
      Attachable: network.attachable,
      IPAM: driver || pools.length > 0 ? { Driver: driver, Config: pools } : undefined,
    };
    return { key, isExternal: Boolean(network.external), request };
  });
}
