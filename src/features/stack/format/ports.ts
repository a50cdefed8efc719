import { BerthError } from '../../../base/errors.ts';
import { compareText, cut } from '../../../base/text.ts';
import { type PortMapping, parsePortRange, parsePublish } from '../../containers/request/parse/ports.ts';
import { itemsOf, type Node } from '../yaml/node.ts';
import { keyedBy, list, record, requireUnique } from './collections.ts';
import { inFormat, integer, numberAsText, text, UINT32 } from './scalars.ts';
import { converted, either, type Reading, read, since, type ValueOf } from './shape.ts';

const port = record({ mode: text, target: integer(UINT32), published: integer(UINT32), protocol: text });

export type Port = ValueOf<typeof port>;

function parseMappings(written: string): PortMapping[] {
  if (written.includes('=')) throw new BerthError(`invalid containerPort: ${written}`);
  return parsePublish(written);
}

/** "[[address:]published:]target[/protocol]", where a range stands for each of its ports. */
function parseShortPort(written: string, node: Node, { notices }: Reading): Port[] {
  const mappings = inFormat('ports', parseMappings, written, node).sort((a, b) => compareText(a.port, b.port));
  return mappings.flatMap(({ port: inside, HostIp, HostPort }) => {
    if (/[^0.:]/.test(HostIp)) {
      const address = HostIp.includes(':') ? `[${HostIp}]` : HostIp;
      notices.warn(`ignoring IP-address (${address}:${HostPort}:${inside}) service will listen on '0.0.0.0'`);
    }
    const [target, protocol] = cut(inside, '/');
    const { first, count } = parsePortRange(HostPort) ?? { first: 0, count: 1 };
    const common = { mode: 'ingress', target: Number(target), protocol };
    return Array.from({ length: count }, (_, offset) => ({ ...common, published: first + offset }));
  });
}

const item = either(
  converted(either(text, numberAsText), parseShortPort),
  since(
    2,
    converted(port, (only) => [only]),
  ),
);

export const ports = keyedBy(({ published }: Port) => published ?? 0, {
  ...list(port),
  read(node, reading) {
    requireUnique(node);
    return itemsOf(node).flatMap((child) => read(item, child, reading));
  },
});
