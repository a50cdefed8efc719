import { BerthError, withPrefix } from '../../src/base/errors.ts';
import { quote } from '../../src/base/text.ts';
import { BerthCommand, options, paths } from '../../src/cli/command.ts';
import * as containers from '../../src/engine/containers.ts';
import type { ContainerSummary } from '../../src/engine/types/container.ts';
import { containerListing } from '../../src/features/containers/columns.ts';
import { CONTAINER_FILTERS } from '../../src/features/selection/filters.ts';
import { flag } from '../../src/flags/flag.ts';
import { shortId } from '../../src/format/human.ts';
import { Template } from '../../src/format/template/template.ts';
import { rowValue } from '../../src/listings/listing.ts';
import { listFlags, noTruncFlag, printList, sortFlag } from '../../src/verbs/list.ts';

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
  static paths = paths('container ls', 'container list', 'container ps', 'ps');
  static usage = BerthCommand.Usage({
    description: 'List containers, by default the running ones',
    examples: [
      ['List all containers by name', '$0 ps -a --sort names'],
      ['List the largest first', '$0 ps --sort -size'],
      ['Fit the table to the terminal', '$0 ps --compact'],
      ['Leave out the containers with a label', "$0 ps --filter 'label!=keep'"],
      ['Choose the columns', "$0 ps --format 'table {{.Names}}\\t{{.Ports}}'"],
    ],
  });

  flags = options({
    ...listFlags('IDs', CONTAINER_FILTERS, { negatable: true }),
    all: flag.boolean('-a, --all', 'List stopped containers too'),
    compact: flag.optionalBoolean('--compact', 'Fit the table to the terminal, with the name first', {
      own: true,
      defaultText: 'true on a terminal if BERTH_PS=compact',
    }),
    last: flag.int('-n, --last', 'List only this many of the newest containers, running or not', { default: -1 }),
    latest: flag.boolean('-l, --latest', 'List only the newest container, running or not'),
    noTrunc: noTruncFlag,
    size: flag.optionalBoolean('-s, --size', "Show each container's disk usage"),
    sort: sortFlag(sortFields, { name: 'names', createdat: 'created' }),
  });

  async execute(): Promise<void> {
    const { io, engine, flags } = this;
    const { all, filters, quiet, noTrunc, sort } = flags;
    if (quiet && flags.format) io.stderr.warn('Ignoring custom format, because both --format and --quiet are set.');
    const isCompact = this.wantsCompact();
    const chosen = isCompact ? undefined : flags.format || io.config.psFormat;
    const showsSize = chosen ? this.templateUsesSize(chosen) : false;
    const size = flags.size ?? (showsSize && !quiet);
    const limit = flags.latest && flags.last === -1 ? 1 : flags.last;
    const list =
      filters.length > 0 ? (await import('../../src/features/containers/list.ts')).listContainers : containers.list;
    const rows = await list(engine, {
      all,
      filters,
      size: size || sort?.field === 'size',
      limit: limit > 0 ? limit : undefined,
    });
    if (sort) rows.sort(sort.compare);
    if (isCompact) return (await import('../../src/features/containers/compact/table.ts')).printCompact(io, rows, size);
    // Scripts run `ps -q` often, so it does without a template.
    if (quiet && chosen !== 'raw')
      return io.stdout.write(rows.map(({ Id }) => `${noTrunc ? Id : shortId(Id)}\n`).join(''));
    printList(io, containerListing({ noTrunc, size }), rows, { format: chosen, quiet });
  }

  private wantsCompact(): boolean {
    const { io, flags } = this;
    const rival = Object.entries({ format: flags.format, quiet: flags.quiet, 'no-trunc': flags.noTrunc }).find(
      ([, value]) => value,
    )?.[0];
    if (flags.compact && rival)
      throw new BerthError(`conflicting options: cannot specify both --compact and --${rival}`);
    if (flags.compact !== undefined) return flags.compact;
    const preference = io.env.BERTH_PS;
    if (rival || !preference || !io.stdout.isTerminal) return false;
    if (preference !== 'compact') io.stderr.warn(`BERTH_PS is ${quote(preference)}, but its only value is "compact"`);
    return preference === 'compact';
  }

  /** Sizes are expensive, so they are requested only when needed. Trying the template also finds its errors early. */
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
