import { BerthError, prefixed } from '../../base/errors.ts';
import type { Io } from '../../cli/io.ts';
import { compareNaturally } from '../../format/human.ts';
import type { Listing } from '../../listings/listing.ts';
import { familiarName, parseReference } from '../../values/reference.ts';
import { chooseFormat } from '../../verbs/list.ts';
import { Registry } from './client/registry.ts';
import { fetchTags } from './client/tags.ts';

export interface TagListOptions {
  format?: string;
  limit?: number;
  insecure: boolean;
}

/** Asks the registry directly, because the Engine API has no call that lists tags. */
export async function listTags(io: Io, repository: string, { format, limit, insecure }: TagListOptions): Promise<void> {
  const reference = parseReference(repository);
  const name = familiarName(reference);
  if (reference.tag || reference.digest) {
    throw new BerthError(`--list-tags takes a repository without a tag or digest, such as ${name}`);
  }
  const listing: Listing<string> = {
    columns: { Name: ['NAME', () => name], Tag: ['TAG', (tag) => tag] },
    table: ['Name', 'Tag'],
  };
  const layout = chooseFormat(listing, { format });
  const tags = await Registry.open(io, reference.domain, { insecure, plainOnLoopback: true })
    .then((registry) => fetchTags(registry, reference.path))
    .catch((error: unknown) => {
      throw prefixed(`cannot list the tags of ${name}`, error);
    });
  io.stdout.write(layout.render(tags.sort(compareNaturally).slice(0, limit)));
}
