import { buffer } from 'node:stream/consumers';
import { packEntries } from '../../archive/pack.ts';
import { messageOf } from '../../base/errors.ts';
import type { Io } from '../../cli/io.ts';
import * as files from '../../engine/container-files.ts';
import type { Engine } from '../../engine/engine.ts';
import { isNotFound, isRefusal } from '../../engine/errors.ts';
import { type Image, platformOf } from '../../engine/images.ts';
import * as networks from '../../engine/networks.ts';
import type { Mount } from '../../engine/types/container.ts';
import { formatPlatform } from '../../values/platform.ts';
import { Helper } from '../helpers/helper.ts';
import { startWithTools, unsuitableTools } from '../helpers/tools-image.ts';
import type { Cleanups } from './cleanups.ts';
import type { Snapshot } from './snapshot.ts';
import type { Surroundings } from './surroundings.ts';

const TOOLS_FOLDER = '/.berth-tools';

/** Where the copy of an image or of a stopped container has busybox's programs. */
export const TOOLS_PATH = `${TOOLS_FOLDER}/bin`;

export interface CopyPlan {
  image: Image;
  tools: Image;
  surroundings?: Surroundings;
  snapshot?: Snapshot;
}

/** Starts a container of the image with the tools added. Its own entrypoint does not run. */
export async function startCopy(io: Io, engine: Engine, cleanups: Cleanups, plan: CopyPlan): Promise<Helper> {
  const { image, surroundings } = plan;
  const platform = foreignPlatform(image, plan.tools);
  const tools = await readTools(io, engine, plan.tools);
  // A bind mount that no longer works is a common reason for a container not to start. It must not stop the copy too.
  for (let Mounts = surroundings?.host.Mounts ?? []; ; ) {
    let helper: Helper | undefined;
    try {
      const host = { ...surroundings?.host, Mounts };
      const shell = `${TOOLS_PATH}/sh`;
      helper = cleanups.add(await Helper.create(io, engine, { purpose: 'debug', image, platform, shell, host }));
      await addTools(engine, helper, tools);
      for (const network of surroundings?.moreNetworks ?? [])
        await networks.connect(engine, network, { Container: helper.name, EndpointConfig: {} });
      await plan.snapshot?.removeEarly();
      await startWithTools(io, helper);
      return helper;
    } catch (error) {
      const broken = isRefusal(error) ? brokenBind(Mounts, error.reason) : undefined;
      if (!broken || plan.snapshot?.isRemoved) throw error;
      io.stderr.warn(
        `${broken.Target} is left out, because ${broken.Source} cannot be mounted there: ${messageOf(error)}`,
      );
      Mounts = Mounts.filter((mount) => mount !== broken);
      await helper?.remove();
    }
  }
}

/** An image of another architecture can be opened too, since only the tools run. The engine must be told its platform. */
function foreignPlatform(image: Image, tools: Image): string | undefined {
  if (!image.Os || !image.Architecture || image.Architecture === tools.Architecture) return undefined;
  return formatPlatform(platformOf(image));
}

/** The archive of the tools image's /bin, which is about 1 MB. */
async function readTools(io: Io, engine: Engine, image: Image): Promise<Buffer> {
  const source = await Helper.create(io, engine, { purpose: 'tools', image, host: { NetworkMode: 'none' } });
  try {
    return await buffer((await files.get(engine, source.name, '/bin')).archive);
  } catch (error) {
    throw isNotFound(error) ? unsuitableTools(io, 'it has no /bin') : error;
  } finally {
    await source.remove();
  }
}

async function addTools(engine: Engine, { name }: Helper, tools: Buffer): Promise<void> {
  const folder = packEntries([{ header: { name: TOOLS_FOLDER.slice(1), type: 'directory', mode: 0o755 } }]);
  await files.put(engine, name, '/', folder, false);
  await files.put(engine, name, TOOLS_FOLDER, tools, false);
}

/** The engine's message names the mount's source, or else its target, sometimes without the leading slash. */
function brokenBind(mounts: readonly Mount[], reason: string): Mount | undefined {
  const binds = mounts.filter(({ Type }) => Type === 'bind');
  const isNamed = (path = ''): boolean =>
    path.length > 1 && ['"', '`', ':', ' '].some((end) => `${reason} `.includes(path + end));
  return binds.find(({ Source }) => isNamed(Source)) ?? binds.find(({ Target }) => isNamed(Target?.slice(1)));
}
