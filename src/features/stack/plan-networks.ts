import { withPrefix } from '../../base/errors.ts';
import { quote } from '../../base/text.ts';
import type { Io } from '../../cli/io.ts';
import type { Engine } from '../../engine/engine.ts';
import { unlessMissing } from '../../engine/errors.ts';
import * as networks from '../../engine/networks.ts';
import { partOf } from '../../engine/stacks.ts';
import type { Labels } from '../../engine/types/container.ts';
import { noticesOf } from './load.ts';
import { unlessRefused } from './plan-service.ts';
import { checkNetwork } from './request/checks.ts';
import { isBuiltIn, usedNetworks } from './request/networks.ts';
import type { Stack } from './request/stack.ts';

/** Resolves to the networks to create. An existing network is left unchanged, because the engine cannot modify one. */
export async function planNetworks(io: Io, engine: Engine, stack: Stack): Promise<networks.NetworkRequest[]> {
  const own = await networks.list(engine, partOf(stack.name));
  const missing = new Map<string, networks.NetworkRequest>();
  for (const { key, isExternal, request } of usedNetworks(stack)) {
    const { Name } = request;
    const place = ['networks', key];
    const existing = own.find((network) => network.Name === Name);
    if (isExternal) {
      const fault = !isBuiltIn(Name) && externalFault(Name, await unlessMissing(networks.inspect(engine, Name)));
      if (fault) stack.refuse(place, fault);
    } else if (existing) {
      const unapplied = unappliedKeys(request, existing).join(', ');
      const warning = `network ${Name} already exists and cannot be changed, so these keys are not applied: ${unapplied}`;
      if (unapplied) noticesOf(io).hint(`${stack.placeOf(place)}: ${warning}`);
    } else {
      const failure = `failed to create network ${Name}`;
      const conflict = `network with name ${Name} already exists outside the stack; declare it as external to use it`;
      if ((await unlessRefused(networks.inspect(engine, Name)))?.Name === Name)
        stack.refuse(place, `${failure}: ${conflict}`);
      stack.at(place, () => withPrefix(failure, () => checkNetwork(request)));
      missing.set(Name, request);
    }
  }
  return [...missing.values()];
}

function externalFault(name: string, found: networks.Network | undefined): string | undefined {
  const start = `network ${quote(name)} is declared as external, but`;
  if (!found)
    return `${start} could not be found. You need to create a swarm-scoped network before the stack is deployed`;
  if (found.Scope !== 'swarm') return `${start} it is not in the right scope: ${quote(found.Scope)} instead of "swarm"`;
  if (found.Ingress) return `${start} a service cannot be explicitly attached to the ingress network`;
  return undefined;
}

/** The engine adds options and subnets of its own, so only those that the file asks for are compared. */
function unappliedKeys(
  wanted: networks.NetworkRequest,
  actual: networks.Network & Omit<networks.NetworkRequest, 'Labels'>,
): string[] {
  const lacks = (has: Labels | null | undefined, wants: Labels = {}): boolean =>
    Object.entries(wants).some(([key, value]) => has?.[key] !== value);
  const subnets = actual.IPAM?.Config?.map(({ Subnet }) => Subnet) ?? [];
  const differences = {
    driver: wanted.Driver !== actual.Driver,
    driver_opts: lacks(actual.Options, wanted.Options),
    ipam: wanted.IPAM?.Config?.some(({ Subnet }) => !subnets.includes(Subnet)),
    internal: Boolean(wanted.Internal) !== Boolean(actual.Internal),
    attachable: Boolean(wanted.Attachable) !== Boolean(actual.Attachable),
    labels: lacks(actual.Labels, wanted.Labels),
  };
  return Object.entries(differences).flatMap(([key, differs]) => (differs ? key : []));
}
