import { cut } from '../../base/text.ts';
import * as containers from '../../engine/containers.ts';
import type { Engine } from '../../engine/engine.ts';
import { unlessMissing } from '../../engine/errors.ts';
import * as networks from '../../engine/networks.ts';
import type { Container, ContainerConfig, CreateRequest } from '../../engine/types/container.ts';
import { formatPlatform } from '../../values/platform.ts';
import type { ContainerOrigin, PlatformImage, RecordReader } from '../containers/records.ts';
import { carriedOver } from '../containers/request/carried-over.ts';
import {
  CHOSEN_LABEL,
  formatChosenRecord,
  imageNameOf,
  KEPT_LABEL,
  settingNames,
} from '../containers/request/chosen.ts';
import { type CopiedFile, readComposeFiles, writeComposeFiles } from './compose-files.ts';
import { retie, type Tie } from './dependents/ties.ts';
import { keepMacAddresses } from './mac-addresses.ts';
import { isComposeService } from './obstacles.ts';
import { keepMounts } from './request/keep-volumes.ts';
import { writtenFiles } from './written-files.ts';

/** Compose replaces a container unless this label holds the ID of the service's current image. */
const COMPOSE_IMAGE_LABEL = 'com.docker.compose.image';

/** All that is needed to create a container's successor. */
export interface Blueprint {
  request: CreateRequest;
  platform: string | undefined;
  composeFiles: readonly CopiedFile[];
  /** The other files outside its volumes, which the successor will not have. */
  lostFiles: readonly string[];
}

/** The image for a new container. */
export interface ChosenImage {
  /** The name that later upgrades follow. */
  name: string;
  /** Undefined in a dry run, for an image that would have to be pulled. */
  image: PlatformImage | undefined;
  /** The name has moved on to another image, so the container is created from the ID. */
  isPinned?: boolean;
  platform: string | undefined;
}

/** The image that a container runs, or undefined when that is gone. */
export async function runningImage(records: RecordReader, origin: ContainerOrigin): Promise<ChosenImage | undefined> {
  const { container, image, platform, isForeign } = origin;
  if (!image) return undefined;
  const name = imageNameOf(container);
  const isPinned = (await records.image(name, platform))?.Id !== image.Id;
  return { name, image, isPinned, platform: isForeign && platform ? formatPlatform(platform) : undefined };
}

/** The request that creates this container again, with the data that it has. `chosen` is what to keep of its Config. */
export async function requestForCopy(
  records: RecordReader,
  container: Container,
  chosen: ContainerConfig,
  ties: readonly Tie[],
): Promise<CreateRequest> {
  const request = carriedOver(container, chosen, (await records.info()).Name);
  request.Config.Image = imageNameOf(container);
  retie(request, ties);
  keepMacAddresses(request, container);
  const lenders = await findLenders(records.engine, request);
  // A lender that is gone, or whose name the container itself has taken over, can lend nothing.
  const remaining = lenders.flatMap(({ lender, mode }) =>
    lender && lender.Id !== container.Id ? { lender, mode } : [],
  );
  // A name, unlike an ID, still holds when the lender is replaced first.
  if (lenders.length > 0)
    request.HostConfig.VolumesFrom = remaining.map(
      ({ lender, mode }) => containers.nameInRecord(lender) + (mode ? `:${mode}` : ''),
    );
  const lent = remaining.flatMap(({ lender }) => lender.Mounts ?? []);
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
): Promise<{ lender: Container | undefined; mode: string | undefined }[]> {
  return Promise.all(
    (HostConfig.VolumesFrom ?? []).map(async (value) => {
      const [reference, mode] = cut(value, ':');
      return { lender: await unlessMissing(containers.inspect(engine, reference)), mode };
    }),
  );
}

/** Completes a request for the successor of `old` with its image, berth's own labels, and Compose's files. */
export async function blueprintOf(
  engine: Engine,
  old: Container,
  wanted: CreateRequest,
  { name, image, isPinned, platform }: ChosenImage,
): Promise<Blueprint> {
  const imageId = image?.Id ?? '';
  const Labels = { ...wanted.Config.Labels };
  if (Labels[COMPOSE_IMAGE_LABEL] && imageId !== old.Image) Labels[COMPOSE_IMAGE_LABEL] = imageId;
  const settings = settingNames(wanted.Config);
  Labels[CHOSEN_LABEL] = formatChosenRecord({ imageId, imageName: isPinned ? name : undefined, settings });
  const kept = old.Config.Labels?.[KEPT_LABEL];
  if (kept) Labels[KEPT_LABEL] = kept;
  const request = { ...wanted, Config: { ...wanted.Config, Labels, Image: isPinned ? imageId : name } };

  const written = (await unlessMissing(writtenFiles(engine, old))) ?? [];
  const composeFiles = isComposeService(old) ? await readComposeFiles(engine, old, written) : [];
  const lostFiles = written.filter((path) => !composeFiles.some((file) => file.path === path));
  return { request, platform, composeFiles, lostFiles };
}

/** A container that is the same in all but its ID and the files that it wrote. Undefined when its image is gone. */
export async function blueprintOfCopy(
  records: RecordReader,
  origin: ContainerOrigin,
  ties: readonly Tie[],
): Promise<Blueprint | undefined> {
  const { container, chosen } = origin;
  const image = await runningImage(records, origin);
  if (!image || !chosen) return undefined;
  return blueprintOf(records.engine, container, await requestForCopy(records, container, chosen, ties), image);
}

/** Resolves to the new container's ID. Before API 1.44, it is created on one network, and joins the others afterwards. */
export async function createFrom(
  engine: Engine,
  { request, platform, composeFiles }: Blueprint,
  name: string,
  warn: (warning: string) => void = () => {},
): Promise<string> {
  const takesAll = await engine.supports('1.44');
  const endpoints = Object.entries(request.NetworkingConfig.EndpointsConfig);
  const comesFirst = ([network]: [string, unknown]): boolean => takesAll || network === request.HostConfig.NetworkMode;
  const NetworkingConfig = { EndpointsConfig: Object.fromEntries(endpoints.filter(comesFirst)) };
  const { Id, Warnings } = await containers.create(engine, { ...request, NetworkingConfig }, { name, platform });
  for (const warning of Warnings ?? []) warn(warning);
  for (const [network, EndpointConfig] of endpoints.filter((entry) => !comesFirst(entry)))
    await networks.connect(engine, network, { Container: Id, EndpointConfig });
  await writeComposeFiles(engine, Id, composeFiles);
  return Id;
}

/** For a swap's way back, when the old container itself is gone. Undefined when its image is gone too. */
export function copyMaker(
  records: RecordReader,
  origin: ContainerOrigin,
  ties: readonly Tie[],
  composeFiles: readonly CopiedFile[] = [],
): ((name: string) => Promise<string>) | undefined {
  if (!origin.image) return undefined;
  return async (name) => {
    // A tag may have been moved or pruned since it was read.
    records.forgetImages();
    const blueprint = (await blueprintOfCopy(records, origin, ties)) as Blueprint;
    return createFrom(records.engine, composeFiles.length > 0 ? { ...blueprint, composeFiles } : blueprint, name);
  };
}
