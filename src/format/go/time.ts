import { localZoneName } from './zone-name.ts';

const ZERO_TIME = '0001-01-01T00:00:00Z';
const MONTHS = 'January February March April May June July August September October November December'.split(' ');
const DAYS = 'Sunday Monday Tuesday Wednesday Thursday Friday Saturday'.split(' ');
const LAYOUT =
  /January|Jan(?![a-z])|Monday|Mon(?![a-z])|MST|2006|[Z-]07(?::00:00|0000|:?00)?|__2|_2(?!006)|002|0[1-6]|15|[1-5]|PM|pm|[.,](?:0+|9+)(?!\d)/g;
const SECOND = 1_000_000_000n;

/** A number is a fixed offset in minutes. */
export type Zone = 'UTC' | 'local' | number;

/** An instant and the zone it is shown in. */
export class Time {
  private constructor(
    readonly seconds: number,
    readonly nanoseconds: number,
    readonly zone: Zone,
  ) {}

  static local(seconds: number, nanoseconds = 0): Time {
    return new Time(seconds, nanoseconds, 'local');
  }

  /** Parses RFC 3339, keeping the nanoseconds. Any other text gives Go's zero time. */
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

  in(zone: Zone): Time {
    return new Time(this.seconds, this.nanoseconds, zone);
  }

  get unixNanoseconds(): bigint {
    return BigInt(this.seconds) * SECOND + BigInt(this.nanoseconds);
  }

  /** The zone's offset from UTC, in minutes. */
  get offset(): number {
    const { zone } = this;
    return zone === 'local'
      ? -Math.round(new Date(this.seconds * 1000).getTimezoneOffset())
      : zone === 'UTC'
        ? 0
        : zone;
  }

  /** A Date whose UTC fields show the local time in the zone. */
  get clock(): Date {
    return new Date((this.seconds + this.offset * 60) * 1000);
  }

  plus(nanoseconds: bigint): Time {
    const total = this.unixNanoseconds + nanoseconds;
    const fraction = ((total % SECOND) + SECOND) % SECOND;
    return new Time(Number((total - fraction) / SECOND), Number(fraction), this.zone);
  }

  /** Keeps the time of day, even across a daylight saving change. Returns undefined outside the range of Date. */
  plusDate(years: number, months: number, days: number): Time | undefined {
    const { clock } = this;
    const seconds =
      clock.setUTCFullYear(clock.getUTCFullYear() + years, clock.getUTCMonth() + months, clock.getUTCDate() + days) /
      1000;
    const shifted = (offset: number): Time => new Time(seconds - offset * 60, this.nanoseconds, this.zone);
    const result = shifted(shifted(this.offset).offset);
    return Number.isNaN(result.clock.getTime()) ? undefined : result;
  }

  /** Formats with a Go layout, which is written in terms of the reference time Mon Jan 2 15:04:05 MST 2006. */
  format(layout: string): string {
    const { zone, offset, clock } = this;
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
      if (token === '002' || token === '__2') return String(dayOfYear(clock)).padStart(3, token[0] === '0' ? '0' : ' ');
      if (token === '_2') return String(clock.getUTCDate()).padStart(2);
      if (token === 'MST')
        return zone === 'UTC'
          ? 'UTC'
          : zone === 'local'
            ? (localZoneName(offset) ?? numericZone('').replace(/00$/, ''))
            : numericZone('');
      if (/pm/i.test(token)) return hours < 12 ? token.replace('P', 'A').replace('p', 'a') : token;
      if (/^[.,]/.test(token)) {
        const digits = `${token[0]}${String(this.nanoseconds).padStart(9, '0')}`.slice(0, token.length);
        return token[1] === '9' ? digits.replace(/[.,]?0*$/, '') : digits;
      }
      const colon = token.includes(':') ? ':' : '';
      return token[0] === 'Z' && offset === 0 ? 'Z' : `${numericZone(colon)}${colon}00`.slice(0, token.length);
    });
  }

  toString(): string {
    return this.format('2006-01-02 15:04:05.999999999 -0700 MST');
  }
}

function dayOfYear(clock: Date): number {
  return Math.round((clock.getTime() - new Date(clock).setUTCMonth(0, 1)) / 86_400_000) + 1;
}
