import { BerthError, withPrefix } from '../../../../base/errors.ts';
import { cut } from '../../../../base/text.ts';
import type { PortBinding } from '../../../../engine/types/container.ts';
import { parseIp } from '../../../../values/ip.ts';
import { parseInteger } from '../../../../values/numbers.ts';
import { pairsToMap } from '../../../../values/pairs.ts';

export interface PortMapping extends PortBinding {
  /** The container port and protocol, such as "80/tcp". */
  port: string;
}

interface PortRange {
  first: number;
  count: number;
}

/** Parses "80" or "8000-8002". */
function readPortRange(text: string): PortRange {
  if (text === '') throw new BerthError('empty string specified for ports');
  const [first = 0, last = first] = text
    .split('-', 2)
    .map((port) => Number(parseInteger(port, { unsigned: true, bits: 16 })));
  if (last < first) throw new BerthError(`invalid range specified for port: ${text}`);
  return { first, count: last - first + 1 };
}

/** Parses "80" or "8000-8002". Returns undefined for anything else. */
export function parsePortRange(text: string): PortRange | undefined {
  try {
    return readPortRange(text);
  } catch (error) {
    if (error instanceof BerthError) return undefined;
    throw error;
  }
}

function splitProtocol(text: string): [ports: string, protocol: string] {
  const [ports = '', protocol] = text.split('/');
  return [ports, protocol || 'tcp'];
}

/** Parses -p: "[[address:]host ports:]container ports[/protocol]", or "published=…,target=…,protocol=…". */
export function parsePublish(text: string): PortMapping[] {
  const short = text.includes('=') ? fromLongSyntax(text) : text;
  const parts = short.split(':');
  const [containerPorts, written] = splitProtocol(parts.pop() ?? '');
  const hostPorts = parts.pop() ?? '';
  const HostIp = parts.join(':').replace(/^\[(.*)\]$/, '$1');
  const protocol = written.toLowerCase();
  if (HostIp && !parseIp(HostIp)) throw new BerthError(`invalid IP address: ${HostIp}`);
  if (!containerPorts) throw new BerthError(`no port specified: ${short}<empty>`);
  const inside = parsePortRange(containerPorts);
  if (!inside) throw new BerthError(`invalid containerPort: ${containerPorts}`);
  const outside = parsePortRange(hostPorts);
  if (hostPorts && !outside) throw new BerthError(`invalid hostPort: ${hostPorts}`);
  if (outside && inside.count > 1 && inside.count !== outside.count) {
    throw new BerthError(`invalid ranges specified for container and host Ports: ${containerPorts} and ${hostPorts}`);
  }
  if (!['tcp', 'udp', 'sctp'].includes(protocol)) throw new BerthError(`invalid proto: ${written}`);
  const hostPort = (offset: number): string => {
    if (!outside) return '';
    // For a single container port, a range on the host lets the engine pick a free one.
    return outside.count > inside.count
      ? `${outside.first}-${outside.first + outside.count - 1}`
      : String(outside.first + offset);
  };
  return Array.from({ length: inside.count }, (_, offset) => ({
    port: `${inside.first + offset}/${protocol}`,
    HostIp,
    HostPort: hostPort(offset),
  }));
}

function fromLongSyntax(text: string): string {
  const fields = text.split(',');
  const malformed = fields.find((field) => !cut(field, '=')[0] || !field.includes('='));
  if (malformed !== undefined)
    throw new BerthError(`invalid publish opts format (should be name=value but got '${malformed}')`);
  const { published = '', target = '', protocol = 'tcp' } = pairsToMap(fields);
  return `${published}:${target}/${protocol}`;
}

/** Parses --expose into names such as "80/tcp". */
export function parseExpose(text: string): string[] {
  if (text.includes(':')) throw new BerthError(`invalid port format for --expose: ${text}`);
  const [ports, protocol] = splitProtocol(text);
  const range = withPrefix(`invalid range format for --expose: ${text}, error`, () => readPortRange(ports));
  return Array.from({ length: range.count }, (_, offset) => `${range.first + offset}/${protocol}`);
}
