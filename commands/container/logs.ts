import { BerthError } from '../../src/base/errors.ts';
import { BerthCommand, options, type Syntax } from '../../src/cli/command.ts';
import * as containers from '../../src/engine/containers.ts';
import { flag } from '../../src/flags/flag.ts';
import { selectorFlag } from '../../src/lifecycle/selection.ts';
import { logFlags, logQuery } from '../../src/logs/query.ts';
import { directReader, engineReader } from '../../src/logs/source.ts';
import { copyContainerOutput } from '../../src/streams/demultiplex.ts';
import { type Filters, requireValues } from '../../src/values/filters.ts';

export default class LogsCommand extends BerthCommand {
  static syntax: Syntax = {
    args: 'CONTAINER [CONTAINER...]',
    count: ({ filters }) => [(filters as Filters).length > 0 ? 0 : 1, Infinity],
    complete: ['containers'],
    examples: [
      'logs -f --tail 20 web db',
      'logs -f --filter label=app=shop',
      'logs -F web',
      'logs --direct --since 10m web',
    ],
  };

  flags = options({
    ...logFlags,
    until: flag.string('--until', 'Leave out lines after this time, written as for --since', { since: '1.35' }),
    followRestarts: flag.boolean('-F, --follow-restarts', 'Follow the name through restarts, removal and re-creation'),
    filters: selectorFlag,
    direct: flag.boolean('--direct', "Read a local engine's json-file log from disk, which is much faster"),
  });

  async execute(): Promise<number> {
    const { io, engine, flags, args } = this;
    const filters = requireValues(flags.filters);
    if (filters.length > 0 && args.length > 0)
      throw new BerthError('conflicting options: container names cannot be combined with --filter');
    const query = logQuery({ ...flags, follow: flags.follow || flags.followRestarts });
    const read = flags.direct ? directReader(io, engine, query.follow ?? false) : engineReader(engine);
    if (args.length !== 1 || flags.followRestarts) {
      const { LogGroup } = await import('../../src/logs/many.ts');
      return new LogGroup(io, engine, {
        names: args,
        filters,
        query,
        followsRestarts: flags.followRestarts,
        read,
      }).show();
    }
    const container = await containers.inspect(engine, this.arg(0));
    await copyContainerOutput(read(container, query), io, container.Config.Tty);
    return 0;
  }
}
