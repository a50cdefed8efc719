import { quote } from '../../base/text.ts';
import { nameOf } from '../../engine/containers.ts';
import type { ContainerSummary } from '../../engine/types/container.ts';
import { Time } from '../../format/go/time.ts';
import { Pointer, Struct, type Value } from '../../format/go/values.ts';
import { ago, decimalSize, joinLabels, shortId } from '../../format/human.ts';
import { ellipsis } from '../../format/width.ts';
import type { Listing } from '../../listings/listing.ts';
import { formatPlatform, type Platform } from '../../values/platform.ts';
import { formatReference, tryParseReference } from '../../values/reference.ts';
import { describePorts } from './ports-column.ts';

export function containerListing({ noTrunc, size }: { noTrunc?: boolean; size?: boolean }): Listing<ContainerSummary> {
  const fit = (text: string, width: number): string => (noTrunc ? text : ellipsis(text, width));
  return {
    columns: {
      ID: ['CONTAINER ID', (row) => (noTrunc ? row.Id : shortId(row.Id))],
      Names: [
        'NAMES',
        (row) =>
          noTrunc ? (row.Names ?? []).map((name) => name.slice(1)).join(',') : row.Names?.length ? nameOf(row) : '',
      ],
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
    table: ['ID', 'Image', 'Command', 'RunningFor', 'Status', 'Ports', 'Names', ...(size ? ['Size'] : [])],
    key: 'ID',
    raw: {
      container_id: 'ID',
      image: 'Image',
      command: 'Command',
      created_at: 'CreatedAt',
      state: 'State',
      status: 'Status',
      names: 'Names',
      labels: 'Labels',
      ports: 'Ports',
      ...(size && { size: 'Size' }),
    },
    labels: (row) => row.Labels,
  };
}

function shortImage({ Image, ImageID }: ContainerSummary): string {
  return shortId(Image) === shortId(ImageID) ? shortId(Image) : withoutDigest(Image);
}

export function withoutDigest(image: string): string {
  const reference = tryParseReference(image);
  return reference ? formatReference({ ...reference, digest: undefined }) : image;
}

function platformValue(platform: Platform | undefined): Value {
  if (!platform) return new Pointer('*Platform', null);
  const values = { Architecture: platform.architecture, OS: platform.os, Variant: platform.variant ?? '' };
  const fields = Object.entries(values).map(([name, value]) => ({
    name,
    jsonName: name.toLowerCase(),
    omitEmpty: true,
    get: () => value,
  }));
  return new Pointer('*Platform', new Struct('Platform', fields, { text: () => formatPlatform(platform) }));
}
