import { settleAll } from '../../src/base/concurrency.ts';
import { optionalArgumentList } from '../../src/cli/arguments.ts';
import { BerthCommand, options, paths } from '../../src/cli/command.ts';
import * as containers from '../../src/engine/containers.ts';
import { isNotFound } from '../../src/engine/errors.ts';
import * as stats from '../../src/engine/stats.ts';
import { statsListing } from '../../src/features/containers/stats/columns.ts';
import { showLiveStats } from '../../src/features/containers/stats/live.ts';
import { flag } from '../../src/flags/flag.ts';
import { shortId } from '../../src/format/human.ts';
import { chooseFormat, formatFlag, noTruncFlag } from '../../src/verbs/list.ts';
import { throwTogether } from '../../src/verbs/targets.ts';

export default class StatsCommand extends BerthCommand {
  static paths = paths('container stats', 'stats');
  static usage = BerthCommand.Usage({ description: 'Show the live CPU, memory and I/O use of containers' });

  names = optionalArgumentList('CONTAINER', { complete: 'running-containers' });

  flags = options({
    all: flag.boolean('-a, --all', 'Show stopped containers too'),
    format: formatFlag,
    noStream: flag.boolean('--no-stream', 'Print one sample and exit'),
    noTrunc: noTruncFlag,
  });

  async execute(): Promise<void> {
    const { io, engine, flags, names } = this;
    const format = chooseFormat(
      statsListing((await engine.ping()).os === 'windows', flags.noTrunc),
      flags,
      io.config.statsFormat,
    );
    if (!flags.noStream) return showLiveStats(io, engine, format, names, flags.all);

    const shown =
      names.length > 0
        ? [...new Set(names)]
        : (await containers.list(engine, { all: flags.all })).map(({ Id }) => shortId(Id));
    const { values, errors } = await settleAll(
      shown.map(async (container) => ({ container, sample: await stats.once(engine, container) })),
    );
    // A container that came from the list, and was not named by the user, may be gone by now.
    throwTogether(errors.filter((error) => names.length > 0 || !isNotFound(error)));
    io.stdout.write(format.render(values));
  }
}
