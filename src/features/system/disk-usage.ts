import { withPrefix } from '../../base/errors.ts';
import { compareText } from '../../base/text.ts';
import type { ImageSummary } from '../../engine/images.ts';
import { type BuildCacheRecord, type DiskUsage, parentsOf } from '../../engine/system.ts';
import { LIVE_STATES } from '../../engine/types/container.ts';
import { Time } from '../../format/go/time.ts';
import { Slice, Struct } from '../../format/go/values.ts';
import { ago, decimalSize, shortId } from '../../format/human.ts';
import { Template } from '../../format/template/template.ts';
import { ListFormat, type Listing, rowValue, templateText } from '../../listings/listing.ts';
import { familiarName, tryParseReference } from '../../values/reference.ts';
import { type Rendering, tryRendering } from '../../verbs/inspect.ts';
import { containerListing } from '../containers/columns.ts';
import { type ImageRow, imageListing, NONE } from '../images/columns.ts';
import { volumeListing } from '../volumes/columns.ts';

interface Total {
  type: string;
  count: number;
  active: number;
  size: number;
  reclaimable: number;
  showsShare: boolean;
}

export const totalsListing: Listing<Total> = {
  type: '*formatter.diskUsageImagesContext',
  columns: {
    Type: ['TYPE', (row) => row.type],
    TotalCount: ['TOTAL', (row) => String(row.count)],
    Active: ['ACTIVE', (row) => String(row.active)],
    Size: ['SIZE', (row) => decimalSize(row.size)],
    Reclaimable: [
      'RECLAIMABLE',
      ({ reclaimable, size, showsShare }) =>
        decimalSize(reclaimable) + (showsShare && size > 0 ? ` (${Math.trunc((reclaimable * 100) / size)}%)` : ''),
    ],
  },
  table: ['Type', 'TotalCount', 'Active', 'Size', 'Reclaimable'],
  raw: { type: 'Type', total: 'TotalCount', active: 'Active', size: 'Size', reclaimable: 'Reclaimable' },
};

/** The engine gives -1 for a size that it does not know. */
function sum<T>(items: readonly T[], sizeOf: (item: T) => number | undefined): number {
  return items.reduce((total, item) => total + Math.max(0, sizeOf(item) ?? 0), 0);
}

function total<T>(
  type: string,
  all: readonly T[] | null,
  isActive: (item: T) => boolean,
  sizeOf: (item: T) => number | undefined,
): Total {
  const items = all ?? [];
  const unused = items.filter((item) => !isActive(item));
  return {
    type,
    count: items.length,
    active: items.length - unused.length,
    size: sum(items, sizeOf),
    reclaimable: sum(unused, sizeOf),
    showsShare: true,
  };
}

export function totalsOf({ LayersSize, Images, Containers, Volumes, BuildCache }: DiskUsage): Total[] {
  // Shared layers must be counted only once, so the total size comes from the engine.
  const ofImages = total(
    'Images',
    Images,
    (image) => image.Containers !== 0,
    (image) => (image.SharedSize < 0 ? 0 : image.Size - image.SharedSize),
  );
  return [
    {
      ...ofImages,
      active: (Images ?? []).filter((image) => image.Containers > 0).length,
      size: LayersSize,
      reclaimable: LayersSize - (ofImages.size - ofImages.reclaimable),
    },
    total(
      'Containers',
      Containers,
      ({ State }) => LIVE_STATES.includes(State),
      ({ SizeRw }) => SizeRw,
    ),
    total(
      'Local Volumes',
      Volumes,
      ({ UsageData }) => (UsageData?.RefCount ?? 0) > 0,
      ({ UsageData }) => UsageData?.Size,
    ),
    {
      ...total(
        'Build Cache',
        BuildCache,
        ({ InUse }) => InUse,
        ({ Shared, Size }) => (Shared ? 0 : Size),
      ),
      showsShare: false,
    },
  ];
}

function cacheListing(noTrunc: boolean): Listing<BuildCacheRecord> {
  const id = (text: string): string => (noTrunc ? text : shortId(text));
  return {
    type: '*formatter.buildCacheContext',
    columns: {
      ID: ['CACHE ID', (row) => id(row.ID) + (row.InUse ? '*' : '')],
      Parent: ['PARENT', (row) => id(parentsOf(row).join(', '))],
      CacheType: ['CACHE TYPE', (row) => row.Type],
      Description: ['DESCRIPTION', (row) => row.Description],
      Size: ['SIZE', (row) => decimalSize(row.Size, 3)],
      CreatedAt: ['CREATED AT', (row) => Time.parse(row.CreatedAt).toString()],
      CreatedSince: ['CREATED', (row) => ago(row.CreatedAt)],
      LastUsedAt: ['LAST USED', (row) => (row.LastUsedAt ? Time.parse(row.LastUsedAt).toString() : '')],
      LastUsedSince: ['LAST USED', (row) => (row.LastUsedAt ? ago(row.LastUsedAt) : '')],
      UsageCount: ['USAGE', (row) => String(row.UsageCount)],
      InUse: ['IN USE', (row) => String(row.InUse)],
      Shared: ['SHARED', (row) => String(row.Shared)],
    },
    table: ['ID', 'CacheType', 'Size', 'CreatedSince', 'LastUsedSince', 'UsageCount', 'Shared'],
    raw: {
      build_cache_id: 'ID',
      parent_id: 'Parent',
      build_cache_type: 'CacheType',
      description: 'Description',
      created_at: 'CreatedAt',
      created_since: 'CreatedSince',
      last_used_at: 'LastUsedAt',
      last_used_since: 'LastUsedSince',
      usage_count: 'UsageCount',
      in_use: 'InUse',
      shared: 'Shared',
    },
  };
}

interface UsageSection {
  field: string;
  heading: string;
  table(): string;
  raw(): string;
  values(): Slice;
}

function part<Row>(
  field: string,
  heading: string,
  listing: Listing<Row>,
  rows: readonly Row[],
  table: readonly string[],
): UsageSection {
  const rawRow = (row: Row): string =>
    `type: ${field.replace(/s$/, '').replace('Build', 'Build ')}\n${new ListFormat(listing, { format: 'raw' }).render([row])}`;
  return {
    field,
    heading,
    table: () => new ListFormat({ ...listing, table }, {}).render(rows),
    raw: () => rows.map(rawRow).join(''),
    values: () =>
      new Slice(
        rows.map((row) => rowValue(listing, row)),
        listing.type,
      ),
  };
}

/** Each image has one row, under its first name. */
function underFirstTag(image: ImageSummary): ImageRow {
  const reference = tryParseReference(image.RepoTags?.[0] ?? '');
  return reference?.tag
    ? { image, repository: familiarName(reference), tag: reference.tag, digest: '' }
    : { image, repository: NONE, tag: NONE, digest: '' };
}

/** Renders `system df -v`. A template receives all four lists at once. */
export function describeUsage(usage: DiskUsage, format = ''): Rendering {
  const noTrunc = format !== '' && !format.startsWith('table');
  const named = (usage.Images ?? []).map(underFirstTag);
  const ownSizes = (usage.Containers ?? []).map((row) => ({ ...row, SizeRootFs: 0 }));
  const lastUse = ({ LastUsedAt }: BuildCacheRecord): bigint => Time.parse(LastUsedAt ?? undefined).unixNanoseconds;
  const cache = (usage.BuildCache ?? []).toSorted((a, b) => Number(lastUse(a) - lastUse(b)) || compareText(a.ID, b.ID));
  const parts = [
    part('Images', 'Images space usage:', imageListing({ noTrunc, digests: true }), named, [
      'Repository',
      'Tag',
      'ID',
      'CreatedSince',
      'Size',
      'SharedSize',
      'UniqueSize',
      'Containers',
    ]),
    part('Containers', 'Containers space usage:', containerListing({ noTrunc, size: true }), ownSizes, [
      'ID',
      'Image',
      'Command',
      'LocalVolumes',
      'Size',
      'RunningFor',
      'Status',
      'Names',
    ]),
    part('Volumes', 'Local Volumes space usage:', volumeListing, usage.Volumes ?? [], ['Name', 'Links', 'Size']),
    part(
      'BuildCache',
      `Build cache usage: ${decimalSize(totalsOf(usage).at(-1)?.size ?? 0)}`,
      cacheListing(noTrunc),
      cache,
      cacheListing(noTrunc).table,
    ),
  ];
  if (format === '' || format === 'table')
    return { text: parts.map(({ heading, table }) => `${heading}\n\n${table()}`).join('\n') };
  if (format === 'raw') return { text: parts.map(({ raw }) => raw()).join('') };
  const lists = new Struct(
    '*formatter.diskUsageContext',
    parts.map(({ field, values }) => ({ name: field, jsonName: field, get: values })),
  );
  const source = format === 'json' ? '{{json .}}' : templateText(format);
  return tryRendering(
    withPrefix('template parsing error', () => new Template(source)),
    lists,
  );
}
