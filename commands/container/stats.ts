import { settleAll } from '../../src/base/concurrency.ts';
import { BerthCommand, options, type Syntax } from '../../src/cli/command.ts';
import * as containers from '../../src/engine/containers.ts';
import { isNotFound } from '../../src/engine/errors.ts';
import * as stats from '../../src/engine/stats.ts';
import { flag } from '../../src/flags/flag.ts';
import { shortId } from '../../src/format/human.ts';
import { chooseFormat, formatFlag, noTruncFlag } from '../../src/lifecycle/list.ts';
import { showLiveStats } from '../../src/lifecycle/live-stats.ts';
import { throwTogether } from '../../src/lifecycle/targets.ts';
import { statsListing } from '../../src/listings/stats.ts';

export default class StatsCommand extends BerthCommand {
  static syntax: Syntax = { args: '[CONTAINER...]', complete: ['running-containers'] };

  flags = options({
    all: flag.boolean('-a, --all', 'Show stopped containers too'),
    format: formatFlag,
    noStream: flag.boolean('--no-stream', 'Print one sample and exit'),
    noTrunc: noTruncFlag,
  });

  async execute(): Promise<void> {
    const { io, engine, flags, args } = this;
    const format = chooseFormat(
      statsListing((await engine.ping()).os === 'windows', flags.noTrunc),
      flags,
      io.config.statsFormat,
    );
    if (!flags.noStream) return showLiveStats(io, engine, format, args, flags.all);

    const names =
      args.length > 0
        ? [...new Set(args)]
        : (await containers.list(engine, { all: flags.all })).map(({ Id }) => shortId(Id));
    const { values, errors } = await settleAll(
      names.map(async (container) => ({ container, sample: await stats.once(engine, container) })),
    );
    // One that was only listed may be gone by now.
    throwTogether(errors.filter((error) => args.length > 0 || !isNotFound(error)));
    io.stdout.write(format.render(values));
  }
}
