import type { LogQuery } from '../../engine/containers.ts';
import { type FlagValues, flag } from '../../flags/flag.ts';
import { parseTimeRange } from '../../values/timestamp.ts';

/** The flags that `logs` and `service logs` share. */
export const logFlags = {
  follow: flag.boolean('-f, --follow', 'Keep printing new lines as they are logged'),
  tail: flag.string('-n, --tail', 'Show only this many lines from the end of the log', { default: 'all' }),
  timestamps: flag.boolean('-t, --timestamps', 'Begin each line with its time'),
  details: flag.boolean('--details', 'Show the extra attributes that the log driver records'),
  since: flag.string('--since', 'Show only lines after this time: 42m, 2024-03-05T13:00, or a Unix time'),
};

export function logQuery({
  follow,
  tail,
  timestamps,
  details,
  since,
  until,
}: FlagValues<typeof logFlags> & { until?: string }): LogQuery {
  return { follow, tail, timestamps, details, ...parseTimeRange({ since, until }) };
}
