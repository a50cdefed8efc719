import { BerthError } from '../../src/base/errors.ts';
import { argument } from '../../src/cli/arguments.ts';
import { BerthCommand, options, paths } from '../../src/cli/command.ts';
import * as images from '../../src/engine/images.ts';
import { searchListing } from '../../src/features/images/columns.ts';
import { authFor } from '../../src/features/registry/logins.ts';
import { type FlagSet, type FlagValues, flag } from '../../src/flags/flag.ts';
import { filterValues } from '../../src/values/filters.ts';
import { DOCKER_HUB } from '../../src/values/reference.ts';
import { formatFlag, noTruncFlag, printList } from '../../src/verbs/list.ts';

export default class SearchCommand extends BerthCommand {
  static paths = paths('search');
  static usage = BerthCommand.Usage({ description: 'Search a registry for images, by default Docker Hub' });
  static offline = (flags: FlagValues<FlagSet>): boolean => flags.listTags === true;

  term = argument('TERM');

  flags = options({
    filters: flag.filters('-f, --filter', 'Show only results that match name=value', {
      complete: ['is-official=', 'stars='],
    }),
    format: formatFlag,
    limit: flag.int('--limit', 'Show at most this many results', { defaultText: '25, or every tag' }),
    listTags: flag.boolean('--list-tags', 'List the tags of the repository TERM, in natural order', { own: true }),
    insecure: flag.boolean('--insecure', 'With --list-tags, allow plain HTTP and unverified certificates', {
      own: true,
    }),
    noTrunc: noTruncFlag,
  });

  async execute(): Promise<void> {
    const { filters, insecure, listTags } = this.flags;
    const limit = Math.max(this.flags.limit ?? 0, 0) || undefined;
    if (insecure && !listTags) throw new BerthError('--insecure needs --list-tags');
    if (!listTags) return this.searchImages(limit);
    if (filters.length > 0) throw new BerthError('conflicting options: cannot specify both --list-tags and --filter');
    const tags = await import('../../src/features/registry/list-tags.ts');
    await tags.listTags(this.io, this.term, { ...this.flags, limit });
  }

  private async searchImages(limit: number | undefined): Promise<void> {
    const { io, engine, flags, term } = this;
    if (filterValues(flags.filters, 'is-automated').length > 0)
      io.stderr.warn(
        'the "is-automated" filter is deprecated, and searching for "is-automated=true" will not yield any results in future.',
      );
    const auth = await authFor(io, /^(localhost|[^/]*[.:][^/]*)\//.exec(term)?.[1] ?? DOCKER_HUB);
    printList(
      io,
      searchListing(flags.noTrunc),
      await images.search(engine, { term, limit }, flags.filters, auth),
      flags,
    );
  }
}
