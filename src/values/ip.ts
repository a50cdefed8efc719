import { BerthError } from '../base/errors.ts';

/** An IP address as a number: 32 bits wide for IPv4, and 128 for IPv6. */
export interface IpAddress {
  value: bigint;
  bits: 32 | 128;
}

export function parseIp(text: string): IpAddress | undefined {
  if (!text.includes(':')) {
    const parts = text.split('.');
    if (parts.length !== 4 || !parts.every((part) => /^(0|[1-9]\d{0,2})$/.test(part) && Number(part) < 256))
      return undefined;
    return { value: parts.reduce((value, part) => (value << 8n) | BigInt(part), 0n), bits: 32 };
  }
  const tail = text.slice(text.lastIndexOf(':') + 1);
  const embedded = tail.includes('.')
    ? parseIp(tail)?.value.toString(16).padStart(8, '0').replace(/.{4}/, '$&:')
    : tail;
  const halves = `${text.slice(0, text.length - tail.length)}${embedded ?? '?'}`
    .split('::')
    .map((half) => (half ? half.split(':') : []));
  const [head = [], rest = []] = halves;
  const missing = 8 - head.length - rest.length;
  if (halves.length > 2 || (halves.length === 2 ? missing < 1 : missing !== 0)) return undefined;
  const groups = [...head, ...Array<string>(missing).fill('0'), ...rest];
  if (!groups.every((group) => /^[\da-f]{1,4}$/i.test(group))) return undefined;
  const value = BigInt(`0x${groups.map((group) => group.padStart(4, '0')).join('')}`);
  return value >> 32n === 0xffffn ? { value: value & 0xffffffffn, bits: 32 } : { value, bits: 128 };
}

export function formatIp({ value, bits }: IpAddress): string {
  if (bits === 32) return [24n, 16n, 8n, 0n].map((shift) => (value >> shift) & 255n).join('.');
  const groups = value
    .toString(16)
    .padStart(32, '0')
    .replace(/.{4}(?!$)/g, '$&:');
  // The URL parser produces the canonical short form.
  return new URL(`http://[${groups}]`).hostname.slice(1, -1);
}

export function normalizeIp(text: string): string {
  const address = parseIp(text.trim());
  if (!address) throw new BerthError(`IP address is not correctly formatted: ${text}`);
  return formatIp(address);
}

export interface Subnet extends IpAddress {
  prefix: number;
}

export function parseSubnet(text: string): Subnet {
  const [, written = '', prefix] = /^(.*)\/(\d{1,3})$/.exec(text) ?? [];
  const address = parseIp(written);
  if (!address || Number(prefix) > address.bits) throw new BerthError(`invalid CIDR address: ${text}`);
  const hostBits = BigInt(address.bits - Number(prefix));
  return { value: (address.value >> hostBits) << hostBits, bits: address.bits, prefix: Number(prefix) };
}

export function subnetContains(subnet: Subnet, address: IpAddress): boolean {
  const hostBits = BigInt(subnet.bits - subnet.prefix);
  return subnet.bits === address.bits && subnet.value >> hostBits === address.value >> hostBits;
}

/** "1.2.3.4:80" or "[::1]:80". */
export function joinHostPort(host: string, port: string | number): string {
  return `${host.includes(':') ? `[${host}]` : host}:${port}`;
}
