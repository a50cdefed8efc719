import { BerthError, messageOf } from '../../src/base/errors.ts';
import { compareText, cut } from '../../src/base/text.ts';
import { BerthCommand, options, paths } from '../../src/cli/command.ts';
import { type EngineEvent, subscribe } from '../../src/engine/events.ts';
import type { Completion } from '../../src/flags/completion.ts';
import { flag } from '../../src/flags/flag.ts';
import { typedValue } from '../../src/format/go/schema.ts';
import { Time } from '../../src/format/go/time.ts';
import { systemSchema } from '../../src/format/schemas/system.ts';
import { mapToPairs } from '../../src/values/pairs.ts';
import { parseTimeRange } from '../../src/values/timestamp.ts';
import { parseFormat, USAGE_EXIT_CODE } from '../../src/verbs/inspect.ts';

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
    const template = flags.format ? parseFormat(flags.format) : undefined;
    const show = (event: object): string =>
      template
        ? template.render(typedValue(event, 'events.Message', systemSchema))
        : describeEvent(event as EngineEvent);
    try {
      // A wrong field is reported now, not when the first event comes.
      if (template) show({});
    } catch (error) {
      throw new BerthError(`Error parsing format: ${messageOf(error)}`, { exitCode: USAGE_EXIT_CODE });
    }
    const range = parseTimeRange(flags);
    const since = range.since ?? (range.until ? undefined : await this.ourStart());
    for await (const event of await subscribe(engine, flags.filters, { ...range, since }))
      await io.stdout.send(`${show(event)}\n`);
  }

  /**
   * Tools start `events` and at once cause the event that they wait for. We take longer to connect than docker, so
   * we ask for what happened since we were started, provided that the engine goes by our clock.
   */
  private async ourStart(): Promise<string | undefined> {
    const { time = 0 } = await this.engine.ping();
    const sharesClock =
      this.engine.endpoint.address.kind === 'socket' && Math.abs(Date.now() / 1000 - time - 0.5) < 0.75;
    return sharesClock ? (Date.now() / 1000 - process.uptime()).toFixed(3) : undefined;
  }
}

function describeEvent({ Type, Action, Actor, time = 0, timeNano }: EngineEvent): string {
  const nanoseconds = timeNano ? Number(BigInt(timeNano) % 1_000_000_000n) : 0;
  const attributes = mapToPairs(Actor.Attributes).sort((a, b) => compareText(cut(a, '=')[0], cut(b, '=')[0]));
  const when = Time.local(time, nanoseconds).format('2006-01-02T15:04:05.000000000Z07:00');
  return `${when} ${Type} ${Action} ${Actor.ID}${attributes.length > 0 ? ` (${attributes.join(', ')})` : ''}`;
}
