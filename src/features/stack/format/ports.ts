import { BerthError } from '../../../base/errors.ts';
import { compareText, cut, quote } from '../../../base/text.ts';
import { type PortMapping, parsePortRange, parsePublish } from '../../containers/request/parse/ports.ts';
import { PROTOCOLS, PUBLISH_MODES } from '../stored-spec.ts';
import { itemsOf, warningAt, type YamlNode } from '../yaml/node.ts';
import { keyedBy, list, record, requireUnique } from './collections.ts';
import { inFormat, integer, numberAsText, text, UINT32 } from './scalars.ts';
import { converted, either, type ReadContext, read, refined, type Shape, since, type ValueOf } from './shape.ts';

/** The engine also accepts any other word, and silently uses the first of `words` instead. */
function oneOfWithFallback(words: readonly string[]): Shape<string> {
  return refined(text, (word, node, { notices }) => {
    if (word && !words.includes(word.toLowerCase()))
      notices.hint(
        warningAt(node, `is ${quote(word)}, which is not one of ${words.join(', ')}, so ${words[0]} is used`),
      );
    return word;
  });
}

const port = record({
  mode: oneOfWithFallback(PUBLISH_MODES),
  target: integer(UINT32),
  published: integer(UINT32),
  protocol: oneOfWithFallback(PROTOCOLS),
});

export type ComposePort = ValueOf<typeof port>;

function parseMappings(written: string): PortMapping[] {
  if (written.includes('=')) throw new BerthError(`invalid containerPort: ${written}`);
  return parsePublish(written);
}

/** Parses "[[address:]published:]target[/protocol]". A range is expanded to its individual ports. */
function parseShortPort(written: string, node: YamlNode, { notices }: ReadContext): ComposePort[] {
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

export const ports = keyedBy(({ published }: ComposePort) => published ?? 0, {
  ...list(port),
  read(node, reading) {
    requireUnique(node);
    return itemsOf(node).flatMap((child) => read(item, child, reading));
  },
});
