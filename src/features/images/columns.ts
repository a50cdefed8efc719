import type { HistoryEntry, ImageSummary, SearchResult } from '../../engine/images.ts';
import { Time } from '../../format/go/time.ts';
import { ago, decimalSize, shortId } from '../../format/human.ts';
import { ellipsis } from '../../format/width.ts';
import type { Listing } from '../../listings/listing.ts';
import { familiarName, type Reference, tryParseReference } from '../../values/reference.ts';

export const NONE = '<none>';
const RFC_3339 = '2006-01-02T15:04:05Z07:00';

/** An image under one of its names. */
export interface ImageRow {
  image: ImageSummary;
  repository: string;
  tag: string;
  digest: string;
}

function referencesOf(names: readonly string[] | null, part: 'tag' | 'digest'): Reference[] {
  return (names ?? []).flatMap((name) => tryParseReference(name) ?? []).filter((reference) => reference[part]);
}

/** Old engines give a dangling image the name "<none>:<none>". */
export function isDangling({ RepoTags, RepoDigests }: ImageSummary): boolean {
  return [...(RepoTags ?? []), ...(RepoDigests ?? [])].every((name) => name.startsWith(NONE));
}

/**
 * Returns a row for each tag or, with `byDigest`, for each tag and digest. A repository with only a digest also gets a
 * row.
 */
export function imageRows(image: ImageSummary, byDigest: boolean): ImageRow[] {
  const [tagged, digested] = [referencesOf(image.RepoTags, 'tag'), referencesOf(image.RepoDigests, 'digest')];
  const repositories = [...new Set([...tagged, ...digested].map(familiarName))];
  if (repositories.length === 0) return [{ image, repository: NONE, tag: NONE, digest: NONE }];
  return repositories.flatMap((repository) => {
    const within = (references: Reference[], part: 'tag' | 'digest'): string[] =>
      references
        .filter((reference) => familiarName(reference) === repository)
        .map((reference) => reference[part] ?? NONE);
    const [tags, digests] = [within(tagged, 'tag'), byDigest ? within(digested, 'digest') : []];
    const noDigest = tags.length > 0 ? NONE : '';
    return (tags.length > 0 ? tags : [NONE]).flatMap((tag) =>
      (digests.length > 0 ? digests : [noDigest]).map((digest) => ({ image, repository, tag, digest })),
    );
  });
}

export function imageListing({ noTrunc, digests }: { noTrunc?: boolean; digests?: boolean }): Listing<ImageRow> {
  const ifKnown = (value: number, text: string): string => (value === -1 ? 'N/A' : text);
  return {
    type: '*formatter.imageContext',
    columns: {
      ID: ['IMAGE ID', ({ image }) => (noTrunc ? image.Id : shortId(image.Id))],
      Repository: ['REPOSITORY', (row) => row.repository],
      Tag: ['TAG', (row) => row.tag],
      Digest: ['DIGEST', (row) => row.digest],
      CreatedSince: ['CREATED', ({ image }) => (Time.local(image.Created).isZero ? '' : ago(image.Created))],
      CreatedAt: ['CREATED AT', ({ image }) => Time.local(image.Created).toString()],
      Size: ['SIZE', ({ image }) => decimalSize(image.Size, 3)],
      VirtualSize: ['SIZE', ({ image }) => decimalSize(image.Size)],
      Containers: ['CONTAINERS', ({ image }) => ifKnown(image.Containers, String(image.Containers))],
      SharedSize: ['SHARED SIZE', ({ image }) => ifKnown(image.SharedSize, decimalSize(image.SharedSize))],
      UniqueSize: ['UNIQUE SIZE', ({ image }) => ifKnown(image.SharedSize, decimalSize(image.Size - image.SharedSize))],
    },
    table: ['Repository', 'Tag', ...(digests ? ['Digest'] : []), 'ID', '{{or .CreatedSince "N/A"}}', 'Size'],
    key: 'ID',
    raw: {
      repository: 'Repository',
      tag: 'Tag',
      ...(digests && { digest: 'Digest' }),
      image_id: 'ID',
      created_at: 'CreatedAt',
      virtual_size: 'Size',
    },
  };
}

/** Reproducible builds set times to 1970 or a similar date. */
const EARLIEST_REAL_TIME = Date.UTC(2000, 0, 1) / 1000;

export function historyListing({ noTrunc, human }: { noTrunc: boolean; human: boolean }): Listing<HistoryEntry> {
  const exactTime = (row: HistoryEntry): string => Time.local(row.Created).format(RFC_3339);
  return {
    type: '*image.historyContext',
    columns: {
      ID: ['IMAGE', (row) => (noTrunc ? row.Id : shortId(row.Id))],
      CreatedSince: [
        'CREATED',
        (row) => (human ? (row.Created <= EARLIEST_REAL_TIME ? 'N/A' : ago(row.Created)) : exactTime(row)),
      ],
      CreatedAt: ['CREATED AT', exactTime],
      CreatedBy: ['CREATED BY', (row) => ellipsis(row.CreatedBy.replaceAll('\t', ' '), noTrunc ? Infinity : 45)],
      Size: ['SIZE', (row) => (human ? decimalSize(row.Size, 3) : String(row.Size))],
      Comment: ['COMMENT', (row) => row.Comment],
    },
    table: ['ID', human ? 'CreatedSince' : 'CreatedAt', 'CreatedBy', 'Size', 'Comment'],
    key: 'ID',
  };
}

export function searchListing(noTrunc: boolean): Listing<SearchResult> {
  return {
    type: '*registry.searchContext',
    columns: {
      Name: ['NAME', (row) => row.name],
      Description: [
        'DESCRIPTION',
        (row) => ellipsis((row.description ?? '').replace(/[\r\n]/g, ' '), noTrunc ? Infinity : 45),
      ],
      StarCount: ['STARS', (row) => String(row.star_count ?? 0)],
      IsOfficial: ['OFFICIAL', (row, isJson) => mark(row.is_official, isJson)],
      IsAutomated: ['AUTOMATED', (row, isJson) => mark(row.is_automated, isJson)],
    },
    table: ['Name', 'Description', 'StarCount', 'IsOfficial'],
  };
}

function mark(value: boolean | undefined, isJson: boolean | undefined): string {
  return isJson ? String(value ?? false) : value ? '[OK]' : '';
}
