import { BerthError, withPrefix } from '../../../base/errors.ts';
import { parseIp, parseSubnet, subnetContains } from '../../../values/ip.ts';
import { pairsToMap } from '../../../values/pairs.ts';

interface Pool {
  Subnet: string;
  IPRange?: string;
  Gateway?: string;
  AuxiliaryAddresses?: Record<string, string>;
}

export interface PoolFlags {
  subnets: readonly string[];
  ranges: readonly string[];
  gateways: readonly string[];
  auxiliary: readonly string[];
}

/** The flags of `network create` come as separate lists. Each address goes with the subnet that it lies in. */
export function addressPools({ subnets, ranges, gateways, auxiliary }: PoolFlags): Pool[] {
  if (subnets.length < Math.max(ranges.length, gateways.length))
    throw new BerthError('every ip-range or gateway must have a corresponding subnet');
  const pools = subnets.map((Subnet) => ({
    pool: { Subnet } as Pool,
    net: withPrefix('invalid subnet', () => parseSubnet(Subnet)),
  }));
  if (pools.some((a) => pools.some((b) => a !== b && subnetContains(a.net, b.net)))) {
    throw new BerthError('multiple overlapping subnet configuration is not supported');
  }
  const poolFor = (noun: string, text: string): Pool => {
    const address = text.includes('/') ? parseSubnet(text) : parseIp(text);
    const found = address && pools.find(({ net }) => subnetContains(net, address));
    if (!found) throw new BerthError(`no matching subnet for ${noun} ${text}`);
    return found.pool;
  };
  const assign = (key: 'IPRange' | 'Gateway', noun: string, text: string): void => {
    const pool = poolFor(noun, text);
    if (pool[key])
      throw new BerthError(
        `cannot configure multiple ${noun}s (${text}, ${pool[key]}) for the same subnet (${pool.Subnet})`,
      );
    pool[key] = text;
  };
  for (const range of ranges) assign('IPRange', 'range', range);
  for (const gateway of gateways) assign('Gateway', 'gateway', gateway);
  for (const [name, address] of Object.entries(pairsToMap(auxiliary))) {
    const pool = poolFor('aux-address', address);
    pool.AuxiliaryAddresses = { ...pool.AuxiliaryAddresses, [name]: address };
  }
  return pools.map(({ pool }) => pool);
}
