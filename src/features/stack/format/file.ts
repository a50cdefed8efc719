import { BerthError } from '../../../base/errors.ts';
import { quote } from '../../../base/text.ts';
import type { Data, YamlNode } from '../yaml/node.ts';
import { driverOptions, labels, list, mapping, named, orEmpty, record, texts } from './collections.ts';
import { fromDirectory } from './mounts.ts';
import { boolean, size, text } from './scalars.ts';
import { service } from './service.ts';
import { either, explicit, type ReadContext, refined, replaced, type Shape, since, type ValueOf } from './shape.ts';

/** The top level of a Compose file, and the networks, volumes, secrets and configs that it declares. */

export const LATEST_MINOR = 13;

const open = { openSince: 0 };
const extended = { extensionsSince: 7 };

type External = boolean | { name?: string };

function external(rules?: typeof open): Shape<External> {
  const reader = either<External>(boolean, record({ name: text }, rules));
  return { ...reader, merge: (_, override) => override, print: Boolean, isBlank: (value) => !value };
}

interface Declared {
  name?: string;
  external?: External;
  extensions?: Map<string, Data>;
}

/**
 * An external object keeps its own name. Before version `nameSince`, that name could be given only under `external`.
 */
function withExternalName<T extends Declared>(
  kind: string,
  nameSince: number,
  given: T,
  node: YamlNode,
  reading: ReadContext,
): T {
  const key = String(node.path.at(-1));
  const oldName = typeof given.external === 'object' && given.external.name;
  if (oldName && given.name)
    throw new BerthError(`${kind} ${key}: ${kind}.external.name and ${kind}.name conflict; only use ${kind}.name`);
  if (oldName && reading.minor >= nameSince)
    reading.notices.warn(`${kind} ${key}: ${kind}.external.name is deprecated in favor of ${kind}.name`);
  return { ...given, name: oldName || given.name || key };
}

const network = refined(
  orEmpty(
    record(
      {
        name: since(5, text),
        driver: text,
        driver_opts: driverOptions,
        ipam: record({ driver: text, config: list(record({ subnet: text })) }),
        external: external(),
        internal: boolean,
        attachable: since(2, boolean),
        labels,
      },
      extended,
    ),
  ),
  (given, node, reading) =>
    given.external ? withExternalName('network', 5, given, node, reading) : { ...given, extensions: undefined },
);

const topologies = list(record({ segments: labels }, open));

const clusterVolume = record(
  {
    group: text,
    access_mode: explicit(
      record(
        {
          scope: text,
          sharing: text,
          mount_volume: explicit(record({ fs_type: text, mount_flags: texts }, open)),
          block_volume: explicit(record({}, open)),
        },
        open,
      ),
    ),
    accessibility_requirements: explicit(record({ requisite: topologies, preferred: topologies }, open)),
    capacity_range: explicit(record({ required_bytes: size, limit_bytes: size }, open)),
    secrets: list(record({ key: text, secret: text }, open)),
    availability: text,
  },
  open,
);

const volume = refined(
  orEmpty(
    record(
      {
        name: since(4, text),
        driver: text,
        driver_opts: driverOptions,
        external: external(),
        labels,
        'x-cluster-spec': since(7, explicit(clusterVolume)),
      },
      extended,
    ),
  ),
  (given, node, reading) => {
    if (!given.external) return { ...given, extensions: undefined };
    const conflict =
      (given.driver && 'driver') || (given.driver_opts?.size && 'driver_opts') || (given.labels?.size && 'labels');
    const key = quote(String(node.path.at(-1)));
    if (conflict)
      throw new BerthError(`conflicting parameters "external" and "${conflict}" specified for volume ${key}`);
    return withExternalName('volume', 4, given, node, reading);
  },
);

const content = { name: since(5, text), file: text, external: external(open), labels };
const templating = { template_driver: since(8, text) };
const secret = record(
  { ...content, driver: since(8, text), driver_opts: since(8, driverOptions), ...templating },
  extended,
);
const config: typeof secret = record({ ...content, ...templating }, extended);

/** A secret or a config. */
export type DeclaredData = ValueOf<typeof secret>;

function declaredData(kind: string, shape: Shape<DeclaredData>): Shape<DeclaredData> {
  return refined(shape, (given, node, reading) => {
    if (given.external) return withExternalName(kind, 5, given, node, reading);
    if (!given.driver) return { ...given, file: fromDirectory(given.file ?? '', reading) };
    if (!given.file) return given;
    throw new BerthError(
      `${kind} ${node.path.at(-1)}: ${kind}.driver and ${kind}.file conflict; only use ${kind}.driver`,
    );
  });
}

const top = refined(
  record(
    {
      version: text,
      services: explicit(named(service)),
      networks: mapping(replaced(network)),
      volumes: named(replaced(volume)),
      secrets: since(1, named(replaced(declaredData('secret', secret)))),
      configs: since(3, named(replaced(declaredData('config', config)))),
    },
    { extensionsSince: 4 },
  ),
  (given, _, { minor }) => ({ services: new Map(), ...given, version: `3.${minor}` }),
);

export type ComposeFile = ValueOf<typeof top>;

/** Of the top-level "x-" keys, only those of the first file are kept. */
export const composeFile: Shape<ComposeFile> = {
  ...top,
  merge: (base, override) => ({ ...top.merge(base, override), extensions: base.extensions }),
};
