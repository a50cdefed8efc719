import { isAbsolute, join, sep } from 'node:path';
import { BerthError } from '../../../base/errors.ts';
import { quote } from '../../../base/text.ts';
import { variable } from '../interpolate.ts';
import { warningAt, type YamlNode } from '../yaml/node.ts';
import { keyedBy, list, record, requireUnique } from './collections.ts';
import { boolean, literalInteger, text } from './scalars.ts';
import {
  converted,
  explicit,
  type ReadContext,
  refined,
  since,
  type ValueOf,
  withoutEffect,
  withShortForm,
} from './shape.ts';

const open = { openSince: 0 };

const longForm = record(
  {
    type: text,
    source: text,
    target: text,
    read_only: boolean,
    consistency: withoutEffect(text),
    bind: explicit(record({ propagation: text }, open)),
    volume: explicit(record({ nocopy: boolean, subpath: text }, open)),
    tmpfs: since(6, explicit(record({ size: literalInteger({ min: 0n }) }, open))),
  },
  { required: ['type'] },
);

export type ServiceMount = ValueOf<typeof longForm>;

/** The engine may run on a different system, so Windows paths are recognised everywhere. */
const HOST_PATH = /^([./~]|\\\\|\p{L}:)/u;
const ABSOLUTE_PATH = /^(\/|[a-z]:[\\/]|\\[\\/][^\\/.][^\\/]*[\\/][^\\/.][^\\/]*[\\/])/i;

/** A colon after a single letter belongs to a drive. */
const SECTION = /(?:^|:)((?:\p{L}:)?[^:]*)/gu;

const ACCESS = /^r[ow]$/;
const PROPAGATION = /^r?(private|shared|slave)$/;
const NO_COPY = /^nocopy$/;

/** Parses "[source:]target[:options]". Options that a swarm does not use, such as "z", are ignored. */
function parseShortMount(written: string, node: YamlNode, { notices }: ReadContext): ServiceMount {
  if (!written) throw new BerthError('invalid empty volume spec');
  if (Buffer.byteLength(written) <= 2) return { type: 'volume', target: written };
  const sections = [...written.matchAll(SECTION)].map(([, section]) => section);
  const [source = '', target, options = ''] = sections;
  if (sections.slice(0, 4).includes('')) throw new BerthError(`invalid spec: ${written}: empty section between colons`);
  if (sections.length > 3) throw new BerthError(`invalid spec: ${written}: too many colons`);
  if (!target) return { type: 'volume', target: source };
  for (const option of options.split(',')) {
    if (option && ![ACCESS, PROPAGATION, NO_COPY].some((pattern) => pattern.test(option)))
      notices.hint(warningAt(node, `has the option ${quote(option)}, which has no effect in a stack`));
  }
  const last = (pattern: RegExp): string | undefined => options.split(',').findLast((option) => pattern.test(option));
  const propagation = last(PROPAGATION);
  return {
    type: HOST_PATH.test(source) ? 'bind' : 'volume',
    source,
    target,
    read_only: last(ACCESS) === 'ro',
    bind: propagation ? { propagation } : undefined,
    volume: last(NO_COPY) ? { nocopy: true } : undefined,
  };
}

/** An absolute path stays as it was written. */
export function fromDirectory(path: string, { directory }: ReadContext): string {
  if (isAbsolute(path)) return path;
  const joined = join(directory, path);
  return joined.length > 1 && joined.endsWith(sep) ? joined.slice(0, -1) : joined;
}

function withAbsoluteSource(mount: ServiceMount, _: YamlNode, reading: ReadContext): ServiceMount {
  if (mount.type !== 'bind') return mount;
  if (!mount.source) throw new BerthError('invalid mount config for type "bind": field Source must not be empty');
  const source = mount.source.replace(/^~/, () => {
    const home = variable(reading.env, 'HOME');
    if (home === undefined) reading.notices.warn("cannot expand '~', because the environment lacks HOME");
    return home ?? '~';
  });
  return { ...mount, source: ABSOLUTE_PATH.test(source) ? source : fromDirectory(source, reading) };
}

const eitherForm = withShortForm(converted(text, parseShortMount), since(2, longForm));

export const mounts = keyedBy(
  ({ target }: ServiceMount) => target ?? '',
  refined(list(refined(eitherForm, withAbsoluteSource)), (all, node, { minor }) => {
    if (minor < 2) requireUnique(node);
    return all;
  }),
);
