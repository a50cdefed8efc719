import { BerthError } from '../../../base/errors.ts';
import type { Io } from '../../../cli/io.ts';
import { nameInRecord } from '../../../engine/containers.ts';
import type { Container, ContainerConfig, CreateRequest } from '../../../engine/types/container.ts';
import { shortId } from '../../../format/human.ts';
import type { ContainerOrigin, RecordReader } from '../../containers/records.ts';
import { withoutDefinedBy } from '../../containers/request/chosen.ts';
import { isSameRequest } from '../../containers/request/runlike.ts';
import { type Blueprint, blueprintOf, type ChosenImage, requestForCopy, runningImage } from '../copy.ts';
import type { DependencyGraph } from '../dependents/graph.ts';
import { findObstacle, isComposeService, requireReplaceable } from '../obstacles.ts';
import { editRequest } from '../request/edit.ts';
import { settingAt } from '../request/edit-flags.ts';
import { type ImageChoice, ImageChooser } from './choose-image.ts';
import { findKept, type KeptContainer } from './kept.ts';
import { changesSettings, type RecreateOptions } from './options.ts';
import { type ReportEntry, skipped } from './report.ts';
import type { RolledBackReleases } from './rolled-back.ts';

/** A container is to be replaced by a new one. */
export interface Recreation {
  origin: ContainerOrigin;
  /** What it is now and what it is to be, without berth's own labels. */
  before: CreateRequest;
  after: CreateRequest;
  image: ChosenImage;
  blueprint: Blueprint;
  warnings: string[];
}

/** A container is to be replaced by the one that --keep-old kept. */
export interface ReturnToKept {
  origin: ContainerOrigin;
  kept: KeptContainer;
  warnings: string[];
}

export type Intent = Recreation | ReturnToKept;

/** Decides what each container is to become. It pulls images, and changes no container. */
export class Planner {
  private readonly chooser: ImageChooser;

  constructor(
    private readonly io: Io,
    private readonly records: RecordReader,
    private readonly graph: DependencyGraph,
    private readonly rolledBack: RolledBackReleases,
    private readonly options: RecreateOptions,
  ) {
    this.chooser = new ImageChooser(io, records, options);
  }

  /** Resolves to the container's result when there is nothing to do for it. */
  async plan(record: Container): Promise<Intent | ReportEntry> {
    const { io, records, graph, options } = this;
    const name = nameInRecord(record);
    const origin = await records.originOf(record);
    const obstacle = await findObstacle(records.engine, origin);
    if (obstacle && options.isSelection) return skipped(name, obstacle.reason, record.Image);
    if (!options.isSelection) await requireReplaceable(io, records.engine, record, []);
    const intent = options.rollback ? await this.planReturn(origin) : await this.planRecreation(origin);
    if ('Outcome' in intent) return intent;

    const dependents = graph.dependentsOf(name).flatMap((dependent) => graph.recordOf(dependent) ?? []);
    await requireReplaceable(io, records.engine, record, dependents);
    if (options.keepOld) requireKeepable(record);
    if (obstacle?.needsForce && !options.rollback) {
      if (!options.force) throw new BerthError(`${name} is not recreated without --force, because ${obstacle.reason}`);
      intent.warnings.push(`WARNING: ${name} is recreated, although ${obstacle.reason}`);
    }
    return intent;
  }

  private async planReturn(origin: ContainerOrigin): Promise<ReturnToKept> {
    const kept = await findKept(this.records.engine, origin.container);
    const name = nameInRecord(origin.container);
    const warning = `WARNING: the restart policy of ${nameInRecord(kept.container)} was not recorded, so it gets that of ${name}`;
    return { origin, kept, warnings: kept.borrowsPolicy ? [warning] : [] };
  }

  private async planRecreation(origin: ContainerOrigin): Promise<Recreation | ReportEntry> {
    const { io, records, graph, options } = this;
    const { container } = origin;
    const name = nameInRecord(container);
    let image: ImageChoice = await this.chooser.choose(origin);
    const warnings = image.note ? [image.note] : [];
    if (this.avoids(origin, image)) {
      const reason = `${image.name} (${shortId(image.image?.Id ?? '')}) was rolled back for it before; --force tries it again`;
      if (!changesSettings(options)) return { ...skipped(name, reason, container.Image), NewImage: image.image?.Id };
      const running = await runningImage(records, origin);
      if (!running) throw new BerthError(`the image of ${name} is gone, and ${reason}`);
      warnings.push(`${name} stays on the image that it runs, because ${reason}`);
      image = running;
    }

    const before = await requestForCopy(records, container, this.settingsToKeep(origin, image), graph.tiesOf(name));
    const { os = 'linux' } = await records.engine.ping();
    const { request: after, unmatched } = editRequest(before, options.edit, container.Mounts ?? [], {
      env: io.env,
      os,
      proxies: [],
    });
    after.Config.Image = image.name;
    for (const { setting, key } of unmatched)
      warnings.push(`WARNING: ${name} has no --${settingAt(setting).long}${key ? ` ${key}` : ''} of its own to unset`);
    if (!options.force && isRunningImage(origin, image) && isSameRequest(before, after)) {
      const lines = [...warnings, `${name} is up to date: neither its image nor its settings would change`];
      const Reason = image.note ?? 'neither its image nor its settings would change';
      return { Name: name, Outcome: 'unchanged', Reason, OldImage: container.Image, lines, isRoutine: true };
    }
    return {
      origin,
      before,
      after,
      image,
      warnings,
      blueprint: await blueprintOf(records.engine, container, after, image),
    };
  }

  /** To name a container and change nothing else, or to name its image, is to ask for the release again. */
  private avoids(origin: ContainerOrigin, choice: ChosenImage): boolean {
    const { options } = this;
    const isPlainChange = changesSettings(options) && options.pull !== 'always' && !options.image;
    return (
      !options.force &&
      (options.isSelection || isPlainChange) &&
      !isRunningImage(origin, choice) &&
      this.rolledBack.has(nameInRecord(origin.container), choice.image?.release)
    );
  }

  private settingsToKeep({ container, chosen }: ContainerOrigin, { image }: ChosenImage): ContainerConfig {
    const { imageDefaults } = this.options;
    if (chosen) return chosen;
    if (imageDefaults === 'keep') return container.Config;
    if (imageDefaults === 'new') return withoutDefinedBy(container.Config, image?.Config ?? {});
    throw new BerthError(
      `the image of ${nameInRecord(container)} is gone, so its own settings cannot be told from that image's defaults. ` +
        'Give --image-defaults new to let the new image win wherever it defines a setting, or --image-defaults keep to keep them all. The answer is remembered',
    );
  }
}

export function isRunningImage(origin: ContainerOrigin, { image }: ChosenImage): boolean {
  return image !== undefined && image.release === origin.image?.release;
}

function requireKeepable(container: Container): void {
  const name = nameInRecord(container);
  if (container.HostConfig.AutoRemove && container.State.Running)
    throw new BerthError(`${name} has --rm, so it cannot be kept: the engine removes it when it stops`);
  if (isComposeService(container))
    throw new BerthError(
      `${name} belongs to a Compose project, so it cannot be kept: Compose finds containers by their labels, and would start the kept one or remove the new one`,
    );
}
