import { BerthError, withPrefix } from '../../../base/errors.ts';
import type { AddressPool } from '../../../engine/networks.ts';
import { parseIp, parseSubnet, type Subnet, subnetContains } from '../../../values/ip.ts';
import { pairsToMap } from '../../../values/pairs.ts';

export interface PoolFlags {
  subnets: readonly string[];
  ranges: readonly string[];
  gateways: readonly string[];
  auxiliary: readonly string[];
}

/** The flags of `network create` are separate lists. This assigns each address to the subnet that contains it. */
export function addressPools({ subnets, ranges, gateways, auxiliary }: PoolFlags): AddressPool[] {
  if (subnets.length < Math.max(ranges.length, gateways.length))
    throw new BerthError('every ip-range or gateway must have a corresponding subnet');
  const pools = subnets.map((Subnet): AddressPool => ({ Subnet }));
  // If there is nothing to match against the subnet, leave its validation to the engine.
  if (subnets.length < 2 && ranges.length + gateways.length + auxiliary.length === 0) return pools;
  const nets = subnets.map((text) => withPrefix('invalid subnet', () => parseSubnet(text)));
  if (overlap(nets)) throw new BerthError('multiple overlapping subnet configuration is not supported');

  const poolFor = (noun: string, text: string): AddressPool => {
    const address = noun === 'range' || text.includes('/') ? parseSubnet(text) : parseIp(text);
    const pool = address && pools[nets.findIndex((net) => subnetContains(net, address))];
    if (!pool) throw new BerthError(`no matching subnet for ${noun} ${text}`);
    return pool;
  };
  for (const range of ranges) {
    const pool = poolFor('range', range);
    if (pool.IPRange)
      throw new BerthError(
        `cannot configure multiple ranges (${range}, ${pool.IPRange}) on the same subnet (${pool.Subnet})`,
      );
    pool.IPRange = range;
  }
  for (const gateway of gateways) {
    const pool = poolFor('gateway', gateway);
    if (pool.Gateway)
      throw new BerthError(
        `cannot configure multiple gateways (${gateway}, ${pool.Gateway}) for the same subnet (${pool.Subnet})`,
      );
    pool.Gateway = gateway;
  }
  for (const [name, address] of Object.entries(pairsToMap(auxiliary))) {
    const pool = poolFor('aux-address', address);
    pool.AuxiliaryAddresses ??= {};
    pool.AuxiliaryAddresses[name] = address;
  }
  return pools;
}

/** In address order, a subnet that contains any other subnet also contains the next one. */
function overlap(nets: readonly Subnet[]): boolean {
  const ordered = nets.toSorted((a, b) => a.bits - b.bits || Number(a.value - b.value));
  return ordered.some((net, at) => {
    const next = ordered[at + 1];
    return next !== undefined && subnetContains(net, next);
  });
}
