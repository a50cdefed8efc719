import { formatDuration } from '../../values/duration.ts';
import { Time, type Zone } from './time.ts';
import { byteSlice, type Callable, type Methods, Named, Struct, type Value, ValueError } from './values.ts';

const RFC_3339_NANO = '2006-01-02T15:04:05.999999999Z07:00';
const LONGEST_DURATION = 2n ** 63n - 1n;

/** Times and locations are passed as arguments to methods, so these two classes keep their underlying values. */
class TimeValue extends Struct {
  constructor(readonly time: Time) {
    super('time.Time', [], {
      methods: timeMethods(time),
      text: () => time.toString(),
      toJson: () => `"${time.format(RFC_3339_NANO)}"`,
    });
  }
}

class LocationValue extends Struct {
  constructor(readonly zone: Zone) {
    const name = zone === 'UTC' ? zone : zone === 'local' ? 'Local' : '';
    super('time.Location', [], { methods: { String: () => name }, text: () => name });
  }
}

export function timeValue(time: Time): Struct {
  return new TimeValue(time);
}

function byDuration(call: (nanoseconds: bigint) => Value): Callable {
  return { params: ['time.Duration'], call: (duration) => call(duration as bigint) };
}

function enumerated(type: string, number: number, name: string): Named {
  return new Named(type, BigInt(number), { text: name, methods: { String: () => name } });
}

function timeMethods(time: Time): Methods {
  const part = (layout: string) => (): bigint => BigInt(time.format(layout));
  const byDistance = (call: (nanoseconds: bigint) => Value): Callable => ({
    params: ['time.Time'],
    call: (other) => call(time.unixNanoseconds - (other as TimeValue).time.unixNanoseconds),
  });
  // Multiples are counted from Go's zero time.
  const rounded = (round: (amount: bigint, unit: bigint) => bigint): Callable =>
    byDuration((unit) => {
      const age = time.unixNanoseconds - Time.parse(undefined).unixNanoseconds;
      return timeValue(time.plus(round(age, unit) - age));
    });
  const addDate = (years: Value, months: Value, days: Value): Value => {
    const result = time.plusDate(Number(years), Number(months), Number(days));
    if (!result) throw new ValueError('the year is out of range');
    return timeValue(result);
  };
  return {
    Format: { params: ['string'], call: (layout: Value) => time.format(String(layout)) },
    String: () => time.toString(),
    MarshalText: () => byteSlice(Buffer.from(time.format(RFC_3339_NANO))),
    MarshalJSON: () => byteSlice(Buffer.from(`"${time.format(RFC_3339_NANO)}"`)),
    Unix: () => BigInt(time.seconds),
    UnixMilli: () => time.unixNanoseconds / 1_000_000n,
    UnixMicro: () => time.unixNanoseconds / 1000n,
    UnixNano: () => BigInt.asIntN(64, time.unixNanoseconds),
    IsZero: () => time.isZero,
    IsDST: () => [-6, 6].some((months) => (time.plusDate(0, months, 0) ?? time).offset < time.offset),
    UTC: () => timeValue(time.in('UTC')),
    Local: () => timeValue(time.in('local')),
    Location: () => new LocationValue(time.zone),
    In: {
      params: ['*time.Location'],
      call: (where: Value) => timeValue(time.in(where instanceof LocationValue ? where.zone : 'UTC')),
    },
    Year: () => BigInt(time.clock.getUTCFullYear()),
    Month: () => enumerated('time.Month', time.clock.getUTCMonth() + 1, time.format('January')),
    Weekday: () => enumerated('time.Weekday', time.clock.getUTCDay(), time.format('Monday')),
    YearDay: part('002'),
    Day: part('2'),
    Hour: part('15'),
    Minute: part('4'),
    Second: part('5'),
    Nanosecond: () => BigInt(time.nanoseconds),
    Add: byDuration((duration) => timeValue(time.plus(duration))),
    AddDate: { params: ['int', 'int', 'int'], call: addDate },
    Truncate: rounded(truncate),
    Round: rounded(round),
    Sub: byDistance(durationValue),
    After: byDistance((distance) => distance > 0n),
    Before: byDistance((distance) => distance < 0n),
    Equal: byDistance((distance) => distance === 0n),
    Compare: byDistance((distance) => BigInt(Math.sign(Number(distance)))),
  };
}

function truncate(amount: bigint, unit: bigint): bigint {
  return unit > 0n ? amount - (amount % unit) : amount;
}

/** Rounds halves away from zero. */
function round(amount: bigint, unit: bigint): bigint {
  return unit > 0n ? truncate(amount + (amount < 0n ? -unit : unit) / 2n, unit) : amount;
}

/** A duration that does not fit in 64 bits is clamped. */
export function durationValue(exact: bigint): Named {
  const limit = exact < 0n ? -LONGEST_DURATION - 1n : LONGEST_DURATION;
  const nanoseconds = BigInt.asIntN(64, exact) === exact ? exact : limit;
  const text = formatDuration(nanoseconds);
  const inUnits = (size: bigint) => (): number =>
    Number(nanoseconds / size) + Number(nanoseconds % size) / Number(size);
  return new Named('time.Duration', nanoseconds, {
    text,
    methods: {
      String: () => text,
      Hours: inUnits(3_600_000_000_000n),
      Minutes: inUnits(60_000_000_000n),
      Seconds: inUnits(1_000_000_000n),
      Milliseconds: () => nanoseconds / 1_000_000n,
      Microseconds: () => nanoseconds / 1000n,
      Nanoseconds: () => nanoseconds,
      Abs: () => durationValue(nanoseconds < 0n ? -nanoseconds : nanoseconds),
      Truncate: byDuration((unit) => durationValue(truncate(nanoseconds, unit))),
      Round: byDuration((unit) => durationValue(round(nanoseconds, unit))),
    },
  });
}
