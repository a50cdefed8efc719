import type { Engine } from '../../engine/engine.ts';
import * as images from '../../engine/images.ts';
import { type Filters, splitNegated } from '../../values/filters.ts';
import { familiarName, tryParseReference } from '../../values/reference.ts';
import { listExcluding } from '../../verbs/list.ts';

interface ImageQuery {
  all?: boolean;
  manifests?: boolean;
  filters: Filters;
}

/**
 * Lists images by filters that the user wrote, which may include KEY!=VALUE. `reference!=` leaves out only the names
 * that match, so an image with another name is still listed under that one.
 */
export async function listImages(engine: Engine, query: ImageQuery): Promise<images.ImageSummary[]> {
  const { wanted, unwanted } = splitNegated(query.filters);
  const byName = unwanted.filter(([key]) => key === 'reference');
  const found = await listExcluding(
    { wanted, unwanted: unwanted.filter((filter) => !byName.includes(filter)) },
    (filters, isExclusion) => images.list(engine, isExclusion ? { all: query.all, filters } : { ...query, filters }),
    ({ Id }) => [Id],
  );
  if (byName.length === 0) return found;
  const matches = await Promise.all(byName.map((filter) => images.list(engine, { filters: [filter] })));
  const excluded = new Set(matches.flat().flatMap(namesOf));
  return found.flatMap((image) => withoutNames(image, excluded));
}

function namesOf({ RepoTags, RepoDigests }: images.ImageSummary): string[] {
  return [...(RepoTags ?? []), ...(RepoDigests ?? [])];
}

function repositoryOf(name: string): string {
  const reference = tryParseReference(name);
  return reference ? familiarName(reference) : name;
}

function withoutNames(image: images.ImageSummary, excluded: ReadonlySet<string>): images.ImageSummary | [] {
  if (!namesOf(image).some((name) => excluded.has(name))) return image;
  const tags = image.RepoTags ?? [];
  const RepoTags = tags.filter((tag) => !excluded.has(tag));
  const hasTagIn = (list: readonly string[], digest: string): boolean =>
    list.some((tag) => repositoryOf(tag) === repositoryOf(digest));
  // A digest goes with the tags of its repository. Without them, it would be listed in a row of its own.
  const RepoDigests = (image.RepoDigests ?? []).filter((digest) =>
    hasTagIn(tags, digest) ? hasTagIn(RepoTags, digest) : !excluded.has(digest),
  );
  return RepoTags.length + RepoDigests.length > 0 ? { ...image, RepoTags, RepoDigests } : [];
}
