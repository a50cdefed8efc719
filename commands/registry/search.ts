import { BerthCommand, options, type Syntax } from '../../src/cli/command.ts';
import * as images from '../../src/engine/images.ts';
import { flag } from '../../src/flags/flag.ts';
import { formatFlag, noTruncFlag, printList } from '../../src/lifecycle/list.ts';
import { authFor } from '../../src/lifecycle/registry.ts';
import { searchListing } from '../../src/listings/images.ts';
import { filterValues } from '../../src/values/filters.ts';
import { DOCKER_HUB } from '../../src/values/reference.ts';

export default class SearchCommand extends BerthCommand {
  static syntax: Syntax = { args: 'TERM' };

  flags = options({
    filters: flag.filters('-f, --filter', 'Show only what matches name=value', {
      complete: ['is-official=', 'stars='],
    }),
    format: formatFlag,
    limit: flag.int('--limit', 'Show at most this many'),
    noTrunc: noTruncFlag,
  });

  async execute(): Promise<void> {
    const { io, engine, flags } = this;
    const term = this.arg(0);
    if (filterValues(flags.filters, 'is-automated').length > 0)
      io.stderr.line('WARNING: the "is-automated" filter is deprecated, and registries may ignore it.');
    const auth = await authFor(io, /^(localhost|[^/]*[.:][^/]*)\//.exec(term)?.[1] ?? DOCKER_HUB);
    printList(
      io,
      searchListing(flags.noTrunc),
      await images.search(engine, { term, limit: flags.limit || undefined }, flags.filters, auth),
      flags,
    );
  }
}
