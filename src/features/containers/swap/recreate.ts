import { BerthError } from '../../../base/errors.ts';
import { shellQuote } from '../../../base/shell.ts';
import { cut, plural } from '../../../base/text.ts';
import type { Io } from '../../../cli/io.ts';
import * as containers from '../../../engine/containers.ts';
import type { Engine } from '../../../engine/engine.ts';
import type { Container, CreateRequest } from '../../../engine/types/container.ts';
import { listBriefly } from '../../../format/brief.ts';
import { shortId } from '../../../format/human.ts';
import { describeChanges, editRequest } from '../request/edit.ts';
import { type Edit, settingAt } from '../request/edit-flags.ts';
import { isSameRequest } from '../request/runlike.ts';
import { withCidFile } from '../run/cid-file.ts';
import { createOnAllNetworks, requestForCopy } from './copy-of.ts';
import { listLocks } from './lock.ts';
import { isKeptName, isTemporaryName } from './plan.ts';
import { restoreOrder } from './recover.ts';
import { type ChosenImage, ImageChooser, type ImageWishes, inspectImage } from './recreate-image.ts';
import { isSwarmTask, refuseSwarmTask, Swap } from './swap.ts';
import { writtenFiles } from './written-files.ts';

const FILES_IN_WARNING = 5;
const FILES_IN_DRY_RUN = 50;

export interface RecreateOptions extends ImageWishes {
  edit: Edit;
  /** The variables as they were typed with -e. No other variable's value is ever shown, since it may be a secret. */
  typedVariables: readonly string[];
  force: boolean;
  keepOld: boolean;
  waitTimeout: number | undefined;
}

/** A container, and what it is to become. */
interface Intent {
  old: Container;
  base: CreateRequest;
  request: CreateRequest;
  image: ChosenImage;
}

/** Replaces containers with changed copies of themselves, one at a time. */
export class Recreator {
  private readonly chooser: ImageChooser;

  constructor(
    private readonly io: Io,
    private readonly engine: Engine,
    private readonly options: RecreateOptions,
  ) {
    this.chooser = new ImageChooser(io, engine, options);
  }

  /** Resolves to the lines for stdout. */
  async recreate(given: string): Promise<string[]> {
    const { io, engine, options } = this;
    io.signal.throwIfAborted();
    const intent = await this.intend(await this.find(given));
    const { old, base, request, image } = intent;
    const name = old.Name.slice(1);
    if (!options.force && image.id === old.Image && isSameRequest(base, request)) {
      const line = `${name} is up to date: neither its image nor its settings would change`;
      if (options.dryRun) return [line];
      io.stderr.line(line);
      return [given];
    }
    const files = await writtenFiles(engine, old);
    if (options.dryRun) return [`${name} would be recreated`, ...this.describe(intent, files)];
    if (files.length > 0)
      io.stderr.line(
        `WARNING: ${name} has ${plural(files.length, 'file')} outside its volumes that the new container will not have: ${listBriefly(files, FILES_IN_WARNING)}`,
      );
    await this.swap(intent);
    return [given];
  }

  /** A swap that was killed may have left the name on the wrong container, or on none. */
  private async find(given: string): Promise<Container> {
    const { io, engine, options } = this;
    if (options.dryRun) return containers.inspect(engine, given);
    await restoreOrder(io, engine, given.replace(/^\//, ''));
    const found = await containers.inspect(engine, given);
    const name = found.Name.slice(1);
    return name !== given && (await restoreOrder(io, engine, name)) ? containers.inspect(engine, name) : found;
  }

  private async intend(old: Container): Promise<Intent> {
    const { io, engine, options } = this;
    const name = old.Name.slice(1);
    refuseSwarmTask(io, old);
    if (options.keepOld && old.HostConfig.AutoRemove && old.State.Running)
      throw new BerthError(`${name} has --rm, so it cannot be kept: the engine removes it when it stops`);
    const oldImage = await inspectImage(engine, old.Image);
    if (!oldImage)
      io.stderr.line(`WARNING: the image of ${name} is gone, so what came from it is kept as if it were its own`);
    const base = await requestForCopy(engine, old, oldImage?.Config ?? {});
    const { os = 'linux' } = await engine.ping();
    const { request, idle } = editRequest(base, options.edit, old.Mounts ?? [], { env: io.env, os, proxies: [] });
    for (const { setting, key } of idle)
      io.stderr.line(`WARNING: ${name} has no --${settingAt(setting).long}${key ? ` ${key}` : ''} of its own to unset`);
    const image = await this.chooser.choose(old, oldImage);
    request.Config.Image = image.name;
    return { old, base, request, image };
  }

  private describe({ old, base, request, image }: Intent, files: readonly string[]): string[] {
    const shown = (flag: string, text: string): string =>
      flag === '--env' && !this.options.typedVariables.includes(text) ? `${cut(text, '=')[0]}=…` : shellQuote(text);
    const changesImage = image.id !== old.Image || image.name !== old.Config.Image;
    const more = files.length - FILES_IN_DRY_RUN;
    return [
      ...(changesImage
        ? [
            `  - image ${old.Config.Image} (${shortId(old.Image)})`,
            `  + image ${image.name} (${image.id ? shortId(image.id) : 'to be pulled'})`,
          ]
        : []),
      ...describeChanges(base, request).flatMap(({ flag, removed, added }) => [
        ...removed.map((text) => `  - ${flag} ${shown(flag, text)}`),
        ...added.map((text) => `  + ${flag} ${shown(flag, text)}`),
      ]),
      ...(files.length > 0 ? ['  Files outside its volumes, which would not carry over:'] : []),
      ...files.slice(0, FILES_IN_DRY_RUN).map((path) => `    ${path}`),
      ...(more > 0 ? [`    and ${more} more; "${this.io.name} diff" lists them all`] : []),
    ];
  }

  private async swap({ old, request, image }: Intent): Promise<void> {
    const { io, engine, options } = this;
    const swap = await Swap.begin(io, engine, old, { keepsOld: options.keepOld, spareImage: async () => image.name });
    try {
      await withCidFile(options.edit.given.cidFile?.at(-1), async () => {
        const { Id } = await swap.takeOver(async (steady, name) => {
          const { Id, Warnings } = await createOnAllNetworks(steady, request, { name, platform: image.platform });
          for (const warning of Warnings ?? []) io.stderr.line(`WARNING: ${warning}`);
          return Id;
        });
        if (old.State.Running) {
          await containers.start(engine, Id);
          await swap.awaitProof(Id, options.waitTimeout);
          if (old.State.Paused) await containers.pause(engine, Id);
        }
        return Id;
      });
      await swap.commit();
    } catch (error) {
      throw await swap.rollBack(error);
    }
  }
}

/**
 * What a selection means for `recreate`. The parts of an unfinished swap stand for the name that it is about.
 * Swarm's tasks are not ours to change, and the point of a kept old container is that it stays as it was.
 */
export async function recreatable(engine: Engine, selected: readonly string[]): Promise<string[]> {
  const [locks, listed] = await Promise.all([listLocks(engine), containers.list(engine, { all: true })]);
  const exempt = listed
    .filter((summary) => isSwarmTask(summary.Labels) || isKeptName(containers.nameOf(summary), summary.Id))
    .map(containers.nameOf);
  const ownerOf = (name: string): string =>
    locks.find((lock) => lock.name === name || isTemporaryName(lock.plan, name))?.plan.name ?? name;
  return [...new Set(selected.filter((name) => !exempt.includes(name)).map(ownerOf))];
}
