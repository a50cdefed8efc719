import { compareText } from '../../../base/text.ts';
import type { PublishedPort } from '../../../engine/types/container.ts';
import { runsOf } from '../../../format/runs.ts';
import { joinHostPort } from '../../../values/ip.ts';

/** An IPv6 address, and the IPv4 address that it is merged into when both publish the same port. */
const TWINS: Readonly<Record<string, string>> = { '::': '0.0.0.0', '::1': '127.0.0.1' };

/**
 * Describes ports briefly: "8080->80", "127.0.0.1:5353->53/udp", or "6379/tcp" for one that is not published. Adjacent
 * ports form a range, and the published ports come first.
 */
export function briefPorts(ports: readonly PublishedPort[]): string[] {
  const merged = withoutTwins(ports.map((port) => ({ ...port, IP: port.PublicPort ? port.IP || '0.0.0.0' : '' })));
  const kindOf = ({ IP, Type, PrivatePort, PublicPort }: PublishedPort): string =>
    `${IP} ${Type} ${PublicPort ? PublicPort - PrivatePort : ''}`;
  return runsOf(
    merged.sort((a, b) => compareText(kindOf(a), kindOf(b)) || a.PrivatePort - b.PrivatePort),
    ({ last }, port) => kindOf(port) === kindOf(last) && port.PrivatePort === last.PrivatePort + 1,
  )
    .sort((a, b) => rankOf(a.first) - rankOf(b.first))
    .map(({ first, last }) => describeRange(first, last));
}

function withoutTwins(ports: readonly PublishedPort[]): PublishedPort[] {
  const keyOf = (port: PublishedPort, address = port.IP): string =>
    `${address} ${port.PublicPort ?? 0} ${port.PrivatePort} ${port.Type}`;
  const distinct = new Map(ports.map((port) => [keyOf(port), port]));
  const isTwin = (port: PublishedPort): boolean => {
    const twin = TWINS[port.IP ?? ''];
    return twin !== undefined && distinct.has(keyOf(port, twin));
  };
  return [...distinct.values()].filter((port) => !isTwin(port));
}

function rankOf({ PublicPort, PrivatePort }: PublishedPort): number {
  return PublicPort || 2 ** 16 + PrivatePort;
}

function describeRange(first: PublishedPort, last: PublishedPort): string {
  const range = (key: 'PublicPort' | 'PrivatePort'): string =>
    first === last ? `${first[key]}` : `${first[key]}-${last[key]}`;
  if (!first.IP) return `${range('PrivatePort')}/${first.Type}`;
  const onHost = first.IP === '0.0.0.0' ? range('PublicPort') : joinHostPort(first.IP, range('PublicPort'));
  return `${onHost}->${range('PrivatePort')}${first.Type === 'tcp' ? '' : `/${first.Type}`}`;
}
