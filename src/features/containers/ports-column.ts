import { compareText } from '../../base/text.ts';
import type { PublishedPort } from '../../engine/types/container.ts';
import { joinHostPort } from '../../values/ip.ts';

interface Run {
  address: string;
  protocol: string;
  first: number;
  last: number;
}

/**
 * The PORTS column. Neighbouring ports that keep their number on the host are shown as a range.
 * The order is docker's: ranges that were followed by another of their kind, the last of each kind, then the rest.
 */
export function describePorts(ports: readonly PublishedPort[]): string {
  const sorted = ports.toSorted(
    (a, b) =>
      a.PrivatePort - b.PrivatePort ||
      compareText(a.IP ?? '', b.IP ?? '') ||
      (a.PublicPort ?? 0) - (b.PublicPort ?? 0) ||
      compareText(a.Type, b.Type),
  );
  const isRenumbered = ({ IP, PublicPort, PrivatePort }: PublishedPort): boolean =>
    Boolean(IP) && PublicPort !== PrivatePort;
  const closed: Run[] = [];
  const latest = new Map<string, Run>();
  for (const { IP: address = '', Type: protocol, PrivatePort: port } of sorted.filter((port) => !isRenumbered(port))) {
    const run = latest.get(`${address}/${protocol}`);
    const continues = run?.last === port - 1;
    if (run && !continues) closed.push(run);
    latest.set(`${address}/${protocol}`, { address, protocol, first: continues ? run.first : port, last: port });
  }
  const renumbered = sorted
    .filter(isRenumbered)
    .map(({ IP = '', PublicPort = 0, PrivatePort, Type }) => `${joinHostPort(IP, PublicPort)}->${PrivatePort}/${Type}`);
  return [...[...closed, ...latest.values()].map(describeRun), ...renumbered].join(', ');
}

function describeRun({ address, protocol, first, last }: Run): string {
  const range = first === last ? `${first}` : `${first}-${last}`;
  return `${address && `${joinHostPort(address, range)}->`}${range}/${protocol}`;
}
