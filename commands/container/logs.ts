import { BerthError } from '../../src/base/errors.ts';
import { argumentList } from '../../src/cli/arguments.ts';
import { BerthCommand, options, paths } from '../../src/cli/command.ts';
import * as containers from '../../src/engine/containers.ts';
import { logFlags, logQuery } from '../../src/features/logs/query.ts';
import { directReader, engineReader } from '../../src/features/logs/source.ts';
import { selectorFlag } from '../../src/features/selection/filters.ts';
import { flag } from '../../src/flags/flag.ts';
import { copyContainerOutput } from '../../src/streams/demultiplex.ts';
import { type Filters, requireValues } from '../../src/values/filters.ts';

export default class LogsCommand extends BerthCommand {
  static paths = paths('container logs', 'logs');
  static usage = BerthCommand.Usage({
    description: 'Show the logs of containers',
    examples: [
      ['Follow two logs, merged by time', '$0 logs -f --tail 20 web db'],
      ['Follow every container with a label', '$0 logs -f --filter label=app=shop'],
      ['Keep following through restarts', '$0 logs -F web'],
      ['Read the log file from disk', '$0 logs --direct --since 10m web'],
    ],
  });

  names = argumentList('CONTAINER', {
    complete: 'containers',
    unless: ({ filters }) => (filters as Filters).length > 0,
  });

  flags = options({
    ...logFlags,
    until: flag.string('--until', 'Show only lines before this time: 42m, 2024-03-05T13:00, or a Unix time', {
      since: '1.35',
    }),
    followRestarts: flag.boolean(
      '-F, --follow-restarts',
      "Follow the container's name through restarts, removal and re-creation",
      { own: true },
    ),
    filters: selectorFlag,
    direct: flag.boolean('--direct', "Read a local engine's json-file log from disk, which is much faster", {
      own: true,
    }),
  });

  async execute(): Promise<number> {
    const { io, engine, flags, names } = this;
    const filters = requireValues(flags.filters);
    if (filters.length > 0 && names.length > 0)
      throw new BerthError('conflicting options: container names cannot be combined with --filter');
    const query = logQuery({ ...flags, follow: flags.follow || flags.followRestarts });
    const read = flags.direct ? directReader(io, engine, query.follow ?? false) : engineReader(engine);
    const [name, ...others] = names;
    if (name === undefined || others.length > 0 || flags.followRestarts) {
      const { LogGroup } = await import('../../src/features/logs/many.ts');
      return new LogGroup(io, engine, {
        names,
        filters,
        query,
        followsRestarts: flags.followRestarts,
        read,
      }).show();
    }
    const container = await containers.inspect(engine, name);
    await copyContainerOutput(read(container, query), io, container.Config.Tty);
    return 0;
  }
}
