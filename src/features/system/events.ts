import { compareText } from '../../base/text.ts';
import type { Engine } from '../../engine/engine.ts';
import type { EngineEvent } from '../../engine/events.ts';
import { typedValue } from '../../format/go/schema.ts';
import { Time } from '../../format/go/time.ts';
import { systemSchema } from '../../format/schemas/system.ts';
import { checkingFormat, type Rendering, templateOf, tryRendering } from '../../verbs/inspect.ts';

/**
 * Returns the function that formats an event. An unknown field in the template is reported now, not at the first event.
 */
export function eventFormat(format: string | undefined): (event: EngineEvent) => Rendering {
  if (!format) return (event) => ({ text: describeEvent(event) });
  return checkingFormat('Error parsing format', () => {
    const template = templateOf(format);
    template.render(typedValue({}, '*events.Message', systemSchema));
    return (event: EngineEvent) => tryRendering(template, typedValue(event, 'events.Message', systemSchema));
  });
}

function describeEvent({ Type = '', Action = '', Actor, time, timeNano }: Partial<EngineEvent>): string {
  const moment = timeNano ? Time.local(0).plus(BigInt(timeNano)) : time && Time.local(time);
  const when = moment ? `${moment.format('2006-01-02T15:04:05.000000000Z07:00')} ` : '';
  const attributes = Object.entries(Actor?.Attributes ?? {})
    .sort(([a], [b]) => compareText(a, b))
    .map(([key, value]) => `${key}=${value}`);
  return `${when}${Type} ${Action} ${Actor?.ID ?? ''}${attributes.length > 0 ? ` (${attributes.join(', ')})` : ''}`;
}

/**
 * Tools start `events` and immediately cause the event that they wait for. berth takes longer to connect than docker,
 * so it asks for events since the process started. That works only if the engine shares our clock.
 */
export async function processStartTime(engine: Engine): Promise<string | undefined> {
  const { time = 0 } = await engine.ping();
  const sharesClock = engine.endpoint.address.kind === 'socket' && Math.abs(Date.now() / 1000 - time - 0.5) < 0.75;
  return sharesClock ? (Date.now() / 1000 - process.uptime()).toFixed(3) : undefined;
}
