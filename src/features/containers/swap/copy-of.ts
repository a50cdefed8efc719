import { cut } from '../../../base/text.ts';
import * as containers from '../../../engine/containers.ts';
import type { Engine } from '../../../engine/engine.ts';
import { unlessMissing } from '../../../engine/errors.ts';
import * as images from '../../../engine/images.ts';
import * as networks from '../../../engine/networks.ts';
import * as system from '../../../engine/system.ts';
import type { Config, Container, CreateRequest } from '../../../engine/types/container.ts';
import { carriedOver, keepSecondaryMacAddresses } from '../request/carried-over.ts';
import { keepMounts } from '../request/keep-volumes.ts';

/** The request that creates this container again, with the data that it has. `image` holds its image's defaults. */
export async function requestForCopy(
  engine: Engine,
  container: Container,
  image: Partial<Config>,
): Promise<CreateRequest> {
  const request = carriedOver(container, image, (await system.info(engine)).Name);
  keepSecondaryMacAddresses(request, container);
  const lenders = await findLenders(engine, request);
  // A lender that is gone, or whose name the container itself has taken over, can lend nothing.
  const remaining = lenders.filter(({ lender }) => lender && lender.Id !== container.Id);
  if (lenders.length > 0) request.HostConfig.VolumesFrom = remaining.map(({ reference }) => reference);
  const lent = remaining.flatMap(({ lender }) => lender?.Mounts ?? []);
  const isLent = (mount: (typeof lent)[number]): boolean =>
    lent.some(({ Destination, Source }) => Destination === mount.Destination && Source === mount.Source);
  keepMounts(
    request,
    (container.Mounts ?? []).filter((mount) => !isLent(mount)),
  );
  return request;
}

/** The containers that a request takes volumes from. */
export function findLenders(
  engine: Engine,
  { HostConfig }: CreateRequest,
): Promise<{ reference: string; lender: Container | undefined }[]> {
  return Promise.all(
    (HostConfig.VolumesFrom ?? []).map(async (reference) => ({
      reference,
      lender: await unlessMissing(containers.inspect(engine, cut(reference, ':')[0])),
    })),
  );
}

/** Creates a container that is the same in all but its ID and the files outside its volumes. */
export async function createCopy(engine: Engine, container: Container, name: string): Promise<void> {
  const request = await requestForCopy(engine, container, {});
  const named = await unlessMissing(images.document(engine, container.Config.Image));
  if (named?.value.Id !== container.Image) request.Config.Image = container.Image;
  await createOnAllNetworks(engine, request, { name });
}

/** Before API 1.44, a container is created on one network, and joins the others afterwards. */
export async function createOnAllNetworks(
  engine: Engine,
  request: CreateRequest,
  query: { name: string; platform?: string },
): ReturnType<typeof containers.create> {
  if (await engine.supports('1.44')) return containers.create(engine, request, query);
  const endpoints = Object.entries(request.NetworkingConfig.EndpointsConfig);
  const isFirst = ([network]: [string, unknown]): boolean => network === request.HostConfig.NetworkMode;
  const NetworkingConfig = { EndpointsConfig: Object.fromEntries(endpoints.filter(isFirst)) };
  const created = await containers.create(engine, { ...request, NetworkingConfig }, query);
  for (const [network, EndpointConfig] of endpoints.filter((entry) => !isFirst(entry)))
    await networks.connect(engine, network, { Container: created.Id, EndpointConfig });
  return created;
}
