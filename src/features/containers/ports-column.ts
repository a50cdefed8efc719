import { compareText } from '../../base/text.ts';
import type { PublishedPort } from '../../engine/types/container.ts';
import { runsOf } from '../../format/runs.ts';
import { joinHostPort } from '../../values/ip.ts';

/**
 * Formats the PORTS column. Adjacent ports that keep their number on the host are shown as a range.
 *
 * The order is docker's. First come the ranges that are followed by another range with the same address and protocol,
 * then the last range for each address and protocol, and then the ports that have a different number on the host.
 */
export function describePorts(ports: readonly PublishedPort[]): string {
  const sorted = ports.toSorted(comparePorts);
  const kept = sorted.filter((port) => !isRenumbered(port));
  const runsByKind = [...new Set(kept.map(kindOf))].map((kind) =>
    runsOf(
      kept.filter((port) => kindOf(port) === kind),
      ({ last }, port) => port.PrivatePort === last.PrivatePort + 1,
    ),
  );
  const followed = runsByKind
    .flatMap((runs) => runs.slice(1).map(({ first: follower }, at) => ({ run: runs.slice(at, at + 1), follower })))
    .sort((a, b) => comparePorts(a.follower, b.follower))
    .flatMap(({ run }) => run);
  const ranges = [...followed, ...runsByKind.flatMap((runs) => runs.slice(-1))].map(({ first, last }) => {
    const range = first === last ? `${first.PrivatePort}` : `${first.PrivatePort}-${last.PrivatePort}`;
    return `${first.IP ? `${joinHostPort(first.IP, range)}->` : ''}${range}/${first.Type}`;
  });
  const renumbered = sorted
    .filter(isRenumbered)
    .map(({ IP = '', PublicPort = 0, PrivatePort, Type }) => `${joinHostPort(IP, PublicPort)}->${PrivatePort}/${Type}`);
  return [...ranges, ...renumbered].join(', ');
}

function comparePorts(a: PublishedPort, b: PublishedPort): number {
  return (
    a.PrivatePort - b.PrivatePort ||
    compareText(a.IP ?? '', b.IP ?? '') ||
    (a.PublicPort ?? 0) - (b.PublicPort ?? 0) ||
    compareText(a.Type, b.Type)
  );
}

function isRenumbered({ IP, PublicPort, PrivatePort }: PublishedPort): boolean {
  return Boolean(IP) && PublicPort !== PrivatePort;
}

function kindOf({ IP = '', Type }: PublishedPort): string {
  return `${IP}/${Type}`;
}
