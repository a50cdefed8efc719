import { isDeepStrictEqual } from 'node:util';
import { cut } from '../../../base/text.ts';
import type { Container, ContainerConfig, Labels } from '../../../engine/types/container.ts';

/**
 * The engine merges an image's defaults into a container's Config, and does not record which settings the user chose.
 * `recreate` records their names in this label. For other containers, they have to be inferred.
 */

export const CHOSEN_LABEL = 'berth.chosen';
export const KEPT_LABEL = 'berth.kept';
const FORMAT_VERSION = 1;

/**
 * The fields for which an image can provide a default. In a map, each entry is a separate setting, such as
 * "Labels.team".
 */
const VALUE_FIELDS = ['Entrypoint', 'Cmd', 'Shell', 'ArgsEscaped', 'User', 'WorkingDir', 'StopSignal'] as const;
const MAP_FIELDS = ['Labels', 'Volumes', 'ExposedPorts', 'Healthcheck'] as const;

export interface ChosenRecord {
  /** `commit` copies labels into an image, so the record is valid only if the container's image has this ID. */
  imageId: string;
  /** The image name to use for upgrades, if the container had to be created from the image's ID. */
  imageName?: string;
  settings: string[];
}

export function formatChosenRecord(record: ChosenRecord): string {
  return JSON.stringify({ version: FORMAT_VERSION, ...record });
}

export function readChosenRecord({ Config, Image }: Container): ChosenRecord | undefined {
  try {
    const { version, ...record } = JSON.parse(Config.Labels?.[CHOSEN_LABEL] ?? '{}');
    return version === FORMAT_VERSION && record.imageId === Image && Array.isArray(record.settings)
      ? record
      : undefined;
  } catch {
    return undefined;
  }
}

/** The image name that upgrades of this container use. */
export function imageNameOf(container: Container): string {
  return readChosenRecord(container)?.imageName ?? container.Config.Image;
}

export function withoutOwnLabels(labels: Labels | null): Labels {
  return Object.fromEntries(Object.entries(labels ?? {}).filter(([key]) => key !== CHOSEN_LABEL && key !== KEPT_LABEL));
}

/** Lists the settings that a request or an image defines. Only settings that an image can define are included. */
export function settingNames(config: Partial<ContainerConfig>): string[] {
  const isSet = (value: unknown): boolean => (Array.isArray(value) ? value.length > 0 : Boolean(value));
  return [
    ...VALUE_FIELDS.filter((field) => isSet(config[field])),
    ...new Set((config.Env ?? []).map((pair) => `Env.${cut(pair, '=')[0]}`)),
    ...MAP_FIELDS.flatMap((field) =>
      Object.entries(config[field] ?? {}).flatMap(([key, value]) => (value === 0 ? [] : `${field}.${key}`)),
    ),
  ];
}

/** Returns a Config with only the named settings, plus the settings that an image cannot define. */
export function withOnly(config: ContainerConfig, names: readonly string[]): ContainerConfig {
  const chosen = new Set(names);
  const value = <Field extends (typeof VALUE_FIELDS)[number]>(field: Field): ContainerConfig[Field] | undefined =>
    chosen.has(field) ? config[field] : undefined;
  const entries = <Field extends (typeof MAP_FIELDS)[number]>(field: Field): ContainerConfig[Field] | undefined => {
    const kept = Object.entries(config[field] ?? {}).filter(([key]) => chosen.has(`${field}.${key}`));
    return kept.length > 0 ? (Object.fromEntries(kept) as ContainerConfig[Field]) : undefined;
  };
  // The engine records a cleared entrypoint as no entrypoint. Sending [""] clears it again.
  const entrypoint = config.Entrypoint?.length ? config.Entrypoint : [''];
  return {
    ...config,
    Entrypoint: chosen.has('Entrypoint') ? entrypoint : null,
    Cmd: value('Cmd') ?? null,
    OnBuild: null,
    Shell: value('Shell'),
    ArgsEscaped: value('ArgsEscaped'),
    User: value('User') ?? '',
    WorkingDir: value('WorkingDir') ?? '',
    StopSignal: value('StopSignal'),
    Env: (config.Env ?? []).filter((pair) => chosen.has(`Env.${cut(pair, '=')[0]}`)),
    Labels: entries('Labels') ?? {},
    Volumes: entries('Volumes') ?? null,
    ExposedPorts: entries('ExposedPorts'),
    Healthcheck: entries('Healthcheck'),
  };
}

/** Returns a Config without any setting that the image defines, whatever its value is. */
export function withoutDefinedBy(config: ContainerConfig, image: Partial<ContainerConfig>): ContainerConfig {
  const defined = settingNames(image);
  const rest = withOnly(
    config,
    settingNames(config).filter((name) => !defined.includes(name)),
  );
  // The engine does not apply the image's command to a container that has its own entrypoint.
  return rest.Entrypoint && image.Cmd?.length ? { ...rest, Cmd: image.Cmd } : rest;
}

/** Returns a container's Config with only the user's settings. Undefined if there is no label and no image to go by. */
export function chosenConfig(
  container: Container,
  image: Partial<ContainerConfig> | undefined,
): ContainerConfig | undefined {
  const record = readChosenRecord(container);
  if (record) return withOnly(container.Config, record.settings);
  return image && withoutImageDefaults(container.Config, image);
}

/** Infers the user's settings, which are those that differ from the image's. */
export function withoutImageDefaults(config: ContainerConfig, image: Partial<ContainerConfig>): ContainerConfig {
  const own = <T>(mine: T, theirs: T | undefined, none: T): T => (isDeepStrictEqual(mine, theirs) ? none : mine);
  const ownEntries = <T extends object>(mine: T | null | undefined, theirs: T | null | undefined): T | undefined => {
    const entries = Object.entries(mine ?? {}).filter(
      ([key, value]) => !isDeepStrictEqual(value, theirs?.[key as keyof T]),
    );
    return entries.length > 0 ? (Object.fromEntries(entries) as T) : undefined;
  };
  const [entrypoint, command, imageCommand] = [config.Entrypoint ?? [], config.Cmd ?? [], image.Cmd ?? []];
  // Setting an entrypoint discards the image's command, even if it equals the image's entrypoint. [""] means "none".
  const inheritsEntrypoint =
    isDeepStrictEqual(entrypoint, image.Entrypoint ?? []) && (command.length > 0 || imageCommand.length === 0);
  return {
    ...config,
    Entrypoint: inheritsEntrypoint ? null : entrypoint.length > 0 ? entrypoint : [''],
    Cmd: inheritsEntrypoint ? own<string[] | null>(command, imageCommand, null) : config.Cmd,
    OnBuild: null,
    Shell: own(config.Shell, image.Shell, undefined),
    ArgsEscaped: own(config.ArgsEscaped, image.ArgsEscaped, undefined),
    User: own(config.User, image.User, ''),
    WorkingDir: own(config.WorkingDir, image.WorkingDir, ''),
    StopSignal: own(config.StopSignal, image.StopSignal, undefined),
    Env: (config.Env ?? []).filter((pair) => !image.Env?.includes(pair)),
    Labels: ownEntries(config.Labels, image.Labels) ?? {},
    Volumes: ownEntries(config.Volumes, image.Volumes) ?? null,
    ExposedPorts: ownEntries(config.ExposedPorts, image.ExposedPorts),
    Healthcheck: ownEntries(config.Healthcheck, image.Healthcheck),
  };
}
