import { BerthCommand, options, paths } from '../../src/cli/command.ts';
import { subscribe } from '../../src/engine/events.ts';
import { eventFormat, processStartTime } from '../../src/features/system/events.ts';
import type { Completion } from '../../src/flags/completion.ts';
import { flag } from '../../src/flags/flag.ts';
import { parseTimestamp } from '../../src/values/timestamp.ts';

const FILTERS: Completion = {
  'container=': 'containers',
  'daemon=': [],
  'event=': [
    'attach',
    'create',
    'destroy',
    'die',
    'health_status',
    'kill',
    'oom',
    'pause',
    'pull',
    'push',
    'rename',
    'restart',
    'start',
    'stop',
    'unpause',
  ],
  'image=': 'images',
  'label=': [],
  'network=': 'networks',
  'node=': 'nodes',
  'scope=': ['local', 'swarm'],
  'type=': [
    'builder',
    'config',
    'container',
    'daemon',
    'image',
    'network',
    'node',
    'plugin',
    'secret',
    'service',
    'volume',
  ],
  'volume=': 'volumes',
};

export default class EventsCommand extends BerthCommand {
  static paths = paths('system events', 'events');
  static usage = BerthCommand.Usage({ description: "Stream the engine's events as they happen" });

  flags = options({
    filters: flag.filters('-f, --filter', 'Show only events that match name=value', { complete: FILTERS }),
    format: flag.string('--format', 'Print each event with a Go template, or as "json"', { complete: ['json'] }),
    since: flag.string('--since', 'Show events from this time on: 42m, 2024-03-05T13:00, or a Unix time'),
    until: flag.string('--until', 'Stop at this time: 42m, 2024-03-05T13:00, or a Unix time'),
  });

  async execute(): Promise<void> {
    const { io, engine, flags } = this;
    const show = eventFormat(flags.format);
    const range = {
      since: flags.since && parseTimestamp(flags.since),
      until: flags.until && parseTimestamp(flags.until),
    };
    const since = range.since || (range.until ? undefined : await processStartTime(engine));
    for await (const event of await subscribe(engine, flags.filters, { ...range, since })) {
      const { text, error } = show(event);
      await io.stdout.send(`${text}\n`);
      if (error) throw error;
    }
  }
}
