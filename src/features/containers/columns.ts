import { quote } from '../../base/text.ts';
import type { ContainerSummary } from '../../engine/types/container.ts';
import { Time } from '../../format/go/time.ts';
import { Pointer, Struct, stringSlice, type Value } from '../../format/go/values.ts';
import { ago, decimalSize, joinLabels, shortId } from '../../format/human.ts';
import { ellipsis } from '../../format/width.ts';
import type { Listing } from '../../listings/listing.ts';
import { formatPlatform, type Platform } from '../../values/platform.ts';
import { formatReference, tryParseReference } from '../../values/reference.ts';
import { describePorts } from './ports-column.ts';

export function containerListing({ noTrunc, size }: { noTrunc?: boolean; size?: boolean }): Listing<ContainerSummary> {
  const fit = (text: string, width: number): string => (noTrunc ? text : ellipsis(text, width));
  return {
    type: '*formatter.ContainerContext',
    columns: {
      ID: ['CONTAINER ID', (row) => (noTrunc ? row.Id : shortId(row.Id))],
      Names: ['NAMES', (row) => describeNames(row, noTrunc)],
      Image: ['IMAGE', (row) => (row.Image ? (noTrunc ? row.Image : shortImage(row)) : '<no image>')],
      Command: ['COMMAND', (row) => quote(fit(row.Command, 20))],
      CreatedAt: ['CREATED AT', (row) => Time.local(row.Created).toString()],
      RunningFor: ['CREATED', (row) => ago(row.Created)],
      Ports: ['PORTS', (row) => describePorts(row.Ports ?? [])],
      State: ['STATE', (row) => row.State],
      Status: ['STATUS', (row) => row.Status],
      Size: [
        'SIZE',
        ({ SizeRw = 0, SizeRootFs = 0 }) =>
          decimalSize(SizeRw, 3) + (SizeRootFs > 0 ? ` (virtual ${decimalSize(SizeRootFs, 3)})` : ''),
      ],
      Labels: ['LABELS', (row) => joinLabels(row.Labels)],
      Mounts: [
        'MOUNTS',
        (row) => (row.Mounts ?? []).map(({ Name, Source }) => fit(Name || Source || '', 15)).join(','),
      ],
      LocalVolumes: [
        'LOCAL VOLUMES',
        (row) => String((row.Mounts ?? []).filter(({ Driver }) => Driver === 'local').length),
      ],
      Networks: ['NETWORKS', (row) => Object.keys(row.NetworkSettings?.Networks ?? {}).join(',')],
      Platform: ['PLATFORM', (row) => platformValue(row.ImageManifestDescriptor?.platform)],
    },
    extraColumns: {
      HealthStatus: [
        'HEALTH STATUS',
        ({ Status }) => /\((?:health: )?(healthy|unhealthy|starting)\)$/.exec(Status)?.[1] ?? '',
      ],
    },
    table: ['ID', 'Image', 'Command', 'RunningFor', 'Status', 'Ports', 'Names', ...(size ? ['Size'] : [])],
    key: 'ID',
    raw: {
      container_id: 'ID',
      image: 'Image',
      command: 'Command',
      created_at: 'CreatedAt',
      state: spacedIfAny('State'),
      status: spacedIfAny('Status'),
      names: 'Names',
      labels: spacedIfAny('Labels'),
      ports: spacedIfAny('Ports'),
      ...(size && { size: 'Size' }),
    },
    labels: (row) => row.Labels,
  };
}

/** In the raw format, these columns have no space after their name when they are empty. */
function spacedIfAny(column: string): string {
  return `{{- pad .${column} 1 0}}`;
}

/** Docker puts a slash before each name, but Podman does not always. A name with an inner slash belongs to a link. */
function describeNames({ Names }: ContainerSummary, withLinks: boolean | undefined): string {
  const names = (Names ?? []).map((name) => name.replace(/^\//, ''));
  return (!withLinks && names.find((name) => !name.includes('/'))) || names.join(',');
}

function shortImage({ Image, ImageID }: ContainerSummary): string {
  return shortId(Image) === shortId(ImageID) ? shortId(Image) : withoutDigest(Image);
}

export function withoutDigest(image: string): string {
  const reference = tryParseReference(image);
  return reference ? formatReference({ ...reference, digest: undefined }) : image;
}

function platformValue(platform: (Platform & { 'os.features'?: string[] }) | undefined): Value {
  if (!platform) return new Pointer('*formatter.Platform', null);
  const { architecture, os, variant = '', 'os.version': version = '', 'os.features': features = [] } = platform;
  const fields = [
    { name: 'Architecture', jsonName: 'architecture', get: () => architecture },
    { name: 'OS', jsonName: 'os', get: () => os },
    { name: 'OSVersion', jsonName: 'os.version', omitEmpty: true, get: () => version },
    { name: 'OSFeatures', jsonName: 'os.features', omitEmpty: true, get: () => stringSlice(features) },
    { name: 'Variant', jsonName: 'variant', omitEmpty: true, get: () => variant },
  ];
  const text = (): string => (os ? formatPlatform({ ...platform, os: version ? `${os}(${version})` : os }) : 'unknown');
  return new Pointer(
    '*formatter.Platform',
    new Struct('formatter.Platform', fields, { text, methods: { String: text } }),
  );
}
