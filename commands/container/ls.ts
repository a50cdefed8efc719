import { withPrefix } from '../../src/base/errors.ts';
import { BerthCommand, options, type Syntax } from '../../src/cli/command.ts';
import * as containers from '../../src/engine/containers.ts';
import type { ContainerSummary } from '../../src/engine/types/container.ts';
import { flag } from '../../src/flags/flag.ts';
import { rowValue } from '../../src/format/listing.ts';
import { Template } from '../../src/format/template/template.ts';
import { listFlags, noTruncFlag, printList, sortFlag } from '../../src/lifecycle/list.ts';
import { CONTAINER_FILTERS } from '../../src/lifecycle/selection.ts';
import { containerListing } from '../../src/listings/containers.ts';

const BLANK: ContainerSummary = {
  Id: '',
  Names: [],
  Image: '',
  ImageID: '',
  Command: '',
  Created: 0,
  Ports: [],
  Labels: {},
  State: '',
  Status: '',
  Mounts: [],
};

const sortFields: Record<string, (row: ContainerSummary) => string | number> = {
  names: containers.nameOf,
  id: (row) => row.Id,
  image: (row) => row.Image,
  command: (row) => row.Command,
  created: (row) => row.Created,
  runningfor: (row) => -row.Created,
  state: (row) => row.State,
  status: (row) => row.Status,
  size: (row) => row.SizeRw ?? 0,
};

export default class ListCommand extends BerthCommand {
  static syntax: Syntax = {
    examples: ['ps -a --sort names', 'ps --sort -size', "ps --format 'table {{.Names}}\\t{{.Ports}}'"],
  };

  flags = options({
    ...listFlags('IDs', CONTAINER_FILTERS),
    all: flag.boolean('-a, --all', 'Show stopped containers too'),
    last: flag.int('-n, --last', 'Show only this many of the newest, running or not', { default: -1 }),
    latest: flag.boolean('-l, --latest', 'Show only the newest, running or not'),
    noTrunc: noTruncFlag,
    size: flag.optionalBoolean('-s, --size', 'Show how much disk each takes'),
    sort: sortFlag(sortFields, { name: 'names', createdat: 'created' }),
  });

  async execute(): Promise<void> {
    const { io, engine, flags } = this;
    const { all, filters, quiet, noTrunc, sort } = flags;
    if (quiet && flags.format)
      io.stderr.line('WARNING: Ignoring custom format, because both --format and --quiet are set.');
    const chosen = flags.format || io.config.psFormat;
    const showsSize = chosen ? this.templateUsesSize(chosen) : false;
    const size = flags.size ?? (showsSize && !quiet);
    const limit = flags.latest && flags.last === -1 ? 1 : flags.last;
    const rows = await containers.list(engine, {
      all,
      filters,
      size: size || sort?.field === 'size',
      limit: limit > 0 ? limit : undefined,
    });
    const format = quiet && chosen !== 'raw' ? undefined : chosen;
    printList(io, containerListing({ noTrunc, size }), sort ? rows.sort(sort.compare) : rows, { format, quiet });
  }

  /** Sizes are costly, so they are asked for only when needed. Trying the template also finds its faults early. */
  private templateUsesSize(format: string): boolean {
    const listing = containerListing({});
    let isUsed = false;
    const noteUse = (): string => {
      isUsed = true;
      return '0B';
    };
    const template = withPrefix('failed to parse template', () => new Template(format));
    withPrefix('failed to execute template', () =>
      template.render(rowValue({ ...listing, columns: { ...listing.columns, Size: ['', noteUse] } }, BLANK)),
    );
    return isUsed;
  }
}
