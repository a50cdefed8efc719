import type { Int64 } from '../../base/json.ts';
import { formatDuration } from '../../values/duration.ts';
import { type Method, Named, Struct, underlying } from './values.ts';
import { localZoneName } from './zone-name.ts';

const ZERO_TIME = '0001-01-01T00:00:00Z';
const MONTHS = 'January February March April May June July August September October November December'.split(' ');
const DAYS = 'Sunday Monday Tuesday Wednesday Thursday Friday Saturday'.split(' ');
const LAYOUT = /January|Jan|Monday|Mon|MST|2006|[Z-]07:?00|[Z-]07|_2|0[1-6]|15|[1-5]|PM|pm|\.(?:0+|9+)(?!\d)/g;

/** An instant and the zone it is shown in. */
export class Time {
  private constructor(
    readonly seconds: number,
    readonly nanoseconds: number,
    private readonly zone: 'UTC' | 'local' | number,
  ) {}

  static local(seconds: number, nanoseconds = 0): Time {
    return new Time(seconds, nanoseconds, 'local');
  }

  /** Reads RFC 3339, keeping the nanoseconds. Anything else is Go's zero time. */
  static parse(text: string | undefined): Time {
    const [, clock, fraction = '', zone] = /^(.{19})(?:\.(\d+))?(Z|[+-]\d\d:\d\d)$/.exec(text ?? '') ?? [];
    const seconds = Date.parse(`${clock}${zone}`) / 1000;
    if (Number.isNaN(seconds)) return Time.parse(ZERO_TIME);
    const offset = (Date.parse(`${clock}Z`) / 1000 - seconds) / 60;
    const isLocal = offset === -new Date(seconds * 1000).getTimezoneOffset();
    return new Time(
      seconds,
      Number(fraction.padEnd(9, '0').slice(0, 9)),
      zone === 'Z' ? 'UTC' : isLocal ? 'local' : offset,
    );
  }

  get isZero(): boolean {
    return this.seconds === Date.parse(ZERO_TIME) / 1000;
  }

  in(zone: 'UTC' | 'local'): Time {
    return new Time(this.seconds, this.nanoseconds, zone);
  }

  /** By one of Go's layouts, which spell out the time Mon Jan 2 15:04:05 MST 2006. */
  format(layout: string): string {
    const { zone } = this;
    const offset =
      zone === 'local' ? -Math.round(new Date(this.seconds * 1000).getTimezoneOffset()) : zone === 'UTC' ? 0 : zone;
    const clock = new Date((this.seconds + offset * 60) * 1000);
    const two = (value: number): string => String(value).padStart(2, '0');
    const hours = clock.getUTCHours();
    const numbers = [
      clock.getUTCMonth() + 1,
      clock.getUTCDate(),
      hours % 12 || 12,
      clock.getUTCMinutes(),
      clock.getUTCSeconds(),
      clock.getUTCFullYear() % 100,
    ];
    const numericZone = (colon: string): string =>
      `${offset < 0 ? '-' : '+'}${two(Math.trunc(Math.abs(offset) / 60))}${colon}${two(Math.abs(offset) % 60)}`;
    return layout.replace(LAYOUT, (token) => {
      if (/^0?[1-6]$/.test(token)) return String(numbers[Number(token) - 1]).padStart(token.length, '0');
      if (token.startsWith('Jan')) return MONTHS[clock.getUTCMonth()]?.slice(0, token === 'Jan' ? 3 : undefined) ?? '';
      if (token.startsWith('Mon')) return DAYS[clock.getUTCDay()]?.slice(0, token === 'Mon' ? 3 : undefined) ?? '';
      if (token === '2006') return String(clock.getUTCFullYear()).padStart(4, '0');
      if (token === '15') return two(hours);
      if (token === '_2') return String(clock.getUTCDate()).padStart(2);
      if (token === 'MST')
        return zone === 'UTC'
          ? 'UTC'
          : zone === 'local'
            ? (localZoneName(offset) ?? numericZone('').replace(/00$/, ''))
            : numericZone('');
      if (/pm/i.test(token)) return hours < 12 ? token.replace('P', 'A').replace('p', 'a') : token;
      if (token.startsWith('.')) {
        const digits = `.${String(this.nanoseconds).padStart(9, '0')}`.slice(0, token.length);
        return token[1] === '9' ? digits.replace(/\.?0*$/, '') : digits;
      }
      return token[0] === 'Z' && offset === 0
        ? 'Z'
        : numericZone(token.includes(':') ? ':' : '').slice(0, token.length);
    });
  }

  toString(): string {
    return this.format('2006-01-02 15:04:05.999999999 -0700 MST');
  }

  toValue(): Struct {
    const methods: Record<string, Method> = {
      Format: (layout) => this.format(String(underlying(layout))),
      String: () => this.toString(),
      Unix: () => BigInt(this.seconds),
      UnixMilli: () => BigInt(this.seconds * 1000 + Math.trunc(this.nanoseconds / 1e6)),
      UnixNano: () => BigInt(this.seconds) * 1_000_000_000n + BigInt(this.nanoseconds),
      IsZero: () => this.isZero,
      UTC: () => this.in('UTC').toValue(),
      Local: () => this.in('local').toValue(),
      Year: () => BigInt(this.format('2006')),
      Month: () => new Named('time.Month', BigInt(this.format('1')), { text: this.format('January') }),
      Day: () => BigInt(this.format('2')),
      Hour: () => BigInt(this.format('15')),
      Minute: () => BigInt(this.format('4')),
      Second: () => BigInt(this.format('5')),
    };
    const toJson = (): string => `"${this.format('2006-01-02T15:04:05.999999999Z07:00')}"`;
    return new Struct('time.Time', [], { methods, text: () => this.toString(), toJson });
  }
}

export function durationValue(nanoseconds: Int64): Named {
  const text = formatDuration(nanoseconds);
  const inUnits = (size: number) => (): number => Number(nanoseconds) / size;
  return new Named('time.Duration', BigInt(nanoseconds), {
    text,
    methods: {
      String: () => text,
      Hours: inUnits(3600e9),
      Minutes: inUnits(60e9),
      Seconds: inUnits(1e9),
      Milliseconds: () => BigInt(nanoseconds) / 1_000_000n,
      Nanoseconds: () => BigInt(nanoseconds),
    },
  });
}
