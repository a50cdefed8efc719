import { BerthError } from '../../base/errors.ts';
import type { Io } from '../../cli/io.ts';
import { refuseContentTrust } from '../../cli/trust.ts';
import * as containers from '../../engine/containers.ts';
import type { Engine } from '../../engine/engine.ts';
import { EngineError } from '../../engine/errors.ts';
import * as images from '../../engine/images.ts';
import * as networks from '../../engine/networks.ts';
import * as swarm from '../../engine/swarm.ts';
import type { RegistryAuth } from '../../engine/types/registry.ts';
import type { ContainerSpec, Service, ServiceSpec, TaskSpec } from '../../engine/types/swarm.ts';
import { type FlagSet, type FlagValues, flag } from '../../flags/flag.ts';
import { formatReference, tryParseReference, withDefaultTag } from '../../values/reference.ts';
import { authFor } from '../registry/logins.ts';
import { namesIn } from './request/service.ts';
import type { ServiceInputs } from './request/setting.ts';

export const submitFlags = {
  noResolveImage: flag.boolean('--no-resolve-image', "Do not ask the registry for the image's digest and platforms", {
    since: '1.30',
  }),
  withRegistryAuth: flag.boolean(
    '--with-registry-auth',
    'Send your registry credentials to the nodes, so that they can pull the image',
  ),
};

/** Looks up the IDs of what the flags name. */
export async function resolveServiceInputs(
  io: Io,
  engine: Engine,
  values: FlagValues<FlagSet>,
): Promise<ServiceInputs> {
  const names = namesIn(values);
  const ids = new Map<string, string>();
  for (const name of names.network) ids.set(`network ${name}`, (await networks.inspect(engine, name, 'swarm')).Id);
  for (const kind of ['secret', 'config'] as const) {
    const found =
      names[kind].length > 0
        ? await swarm.list(
            engine,
            `${kind}s`,
            names[kind].map((name) => ['name', name]),
          )
        : [];
    for (const { ID, Spec } of found) ids.set(`${kind} ${Spec.Name}`, ID);
  }
  const idOf: ServiceInputs['idOf'] = (kind, name) => {
    const id = ids.get(`${kind} ${name}`);
    if (!id) throw new BerthError(`${kind} not found: ${name}`);
    return id;
  };
  return { env: io.env, idOf };
}

/**
 * Gets a specification ready to be sent, and resolves to the headers to send it with.
 * A new image is pinned to its digest, so that every node runs the same one.
 */
export async function prepareSubmission(
  io: Io,
  engine: Engine,
  spec: ServiceSpec,
  flags: FlagValues<typeof submitFlags>,
  hasNewImage: boolean,
): Promise<Record<string, string>> {
  const { ContainerSpec: container } = spec.TaskTemplate;
  await containers.requireMountOptions(engine, container?.Mounts);
  const reference = container && tryParseReference(container.Image);
  if (!reference) return {};
  const auth = flags.withRegistryAuth ? await authFor(io, reference.domain) : {};
  if (hasNewImage) {
    if (!reference.digest) refuseContentTrust(io);
    container.Image = formatReference(withDefaultTag(reference));
    if (!flags.noResolveImage && (await engine.supports('1.30')))
      await pinImage(io, engine, spec.TaskTemplate, container, auth);
  }
  return flags.withRegistryAuth ? images.authHeader(auth) : {};
}

async function pinImage(
  io: Io,
  engine: Engine,
  task: TaskSpec,
  container: ContainerSpec,
  auth: RegistryAuth,
): Promise<void> {
  try {
    const { Descriptor, Platforms } = await images.distribution(engine, container.Image, auth);
    if (!container.Image.includes('@')) container.Image += `@${Descriptor.digest}`;
    // Nodes report 32-bit ARM under other names, so it is left open.
    const platforms = (Platforms ?? []).map(({ architecture, os }) => ({
      Architecture: architecture === 'arm' ? '' : architecture,
      OS: os,
    }));
    if (platforms.length > 0) task.Placement = { ...task.Placement, Platforms: platforms };
  } catch (error) {
    if (!(error instanceof EngineError)) throw error;
    io.stderr.line(
      `image ${container.Image} could not be accessed on a registry to record its digest, so nodes may run different versions of it: ${error.reason}`,
    );
  }
}

/** Sends a changed service. Unless new credentials come with it, nodes keep those of the specification that will run. */
export async function submitUpdate(
  io: Io,
  engine: Engine,
  service: Service,
  { headers = {}, rollback = false } = {},
): Promise<void> {
  const registryAuthFrom = Object.keys(headers).length === 0 && (rollback ? 'previous-spec' : 'spec');
  const warnings = await swarm.update(engine, 'services', service, {
    headers,
    query: { registryAuthFrom, rollback: rollback && 'previous' },
  });
  for (const warning of warnings) io.stderr.line(warning);
}
