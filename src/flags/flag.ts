import { BerthError } from '../base/errors.ts';
import type { Int64 } from '../base/json.ts';
import { parseBytes } from '../values/bytes.ts';
import { parseCsv } from '../values/csv.ts';
import { parseDuration } from '../values/duration.ts';
import { type Filters, parseFilter } from '../values/filters.ts';
import { type IntegerOptions, parseBoolean, parseInteger } from '../values/numbers.ts';
import type { Completion } from './completion.ts';

/** What a flag or a command requires of the engine. It is checked only when the flag or command is used. */
export interface Requirements {
  /** The oldest API version that supports it. */
  since?: string;
  os?: 'linux' | 'windows';
  experimental?: boolean;
}

export interface FlagTraits extends Requirements {
  /** The word that help shows for the value. */
  valueName?: string;
  /** The default as help shows it, when that is not the value itself. */
  defaultText?: string;
  /** Marks a flag that docker does not have. The help shows it as "[berth only]". */
  own?: boolean;
  /** The heading under which the reference and grouped help list the flag. */
  topic?: string;
  hidden?: boolean;
  /** Hides the flag, and prints this advice when it is used. */
  deprecated?: string;
  /** Other long names for the same flag. The help does not show them. */
  aliases?: readonly string[];
  complete?: Completion;
}

export interface Flag<T> extends FlagTraits {
  long: string;
  short?: string;
  help: string;
  /** A switch does not need a value, and accepts one only after "=". */
  isSwitch: boolean;
  initial: T;
  /**
   * Combines one occurrence of the flag with its value so far. It may mutate `soFar`, unless that is `initial`. Throws
   * a BerthError if the text is invalid.
   */
  take(soFar: T, text: string): T;
}

/** An error in a flag value that may contain a secret. Messages show `masked` instead of the value. */
export class SensitiveValueError extends BerthError {
  constructor(
    message: string,
    readonly masked: string,
  ) {
    super(message);
  }
}

export type FlagSet = Record<string, Flag<unknown>>;
export type FlagValues<Set extends FlagSet> = { readonly [Key in keyof Set]: Set[Key]['initial'] };

type Parse<T> = (text: string) => T;

/** Declares a flag that holds one value. The last occurrence wins. With none, it has its default or is undefined. */
interface SingleValue<T> {
  (names: string, help: string, traits: FlagTraits & { default: T }): Flag<T>;
  (names: string, help: string, traits?: FlagTraits): Flag<T | undefined>;
}

/** `names` is "--long" or "-s, --long". */
function custom<T>(names: string, help: string, traits: FlagTraits & Pick<Flag<T>, 'initial' | 'take'>): Flag<T> {
  const short = names[1] === '-' ? undefined : names[1];
  return { long: names.slice(short ? 6 : 2), short, help, isSwitch: false, ...traits };
}

function single<T>(valueName: string, parse: Parse<T>): SingleValue<T> {
  return (names: string, help: string, traits: FlagTraits & { default?: T } = {}) =>
    custom<T>(names, help, {
      valueName,
      defaultText: traits.default
        ? String(typeof traits.default === 'string' ? `"${traits.default}"` : traits.default)
        : undefined,
      initial: traits.default as T,
      take: (_, text) => parse(text),
      ...traits,
    });
}

function integer(valueName: string, options: IntegerOptions): SingleValue<Int64> {
  return single(valueName, (text) => parseInteger(text, { ...options, goLiteral: true }));
}

/** Clamps to the safe integer range, because rounding would push the largest values beyond the engine's 64 bits. */
function parseCount(text: string): number {
  const count = Number(parseInteger(text, { goLiteral: true }));
  return Math.min(Math.max(count, Number.MIN_SAFE_INTEGER), Number.MAX_SAFE_INTEGER);
}

function repeated<T>(names: string, help: string, parse: Parse<readonly T[]>, traits?: FlagTraits): Flag<readonly T[]> {
  const take = (soFar: T[], text: string): T[] => {
    // Copying the list each time would make a long command line quadratic.
    const items = soFar.length > 0 ? soFar : [];
    for (const item of parse(text)) items.push(item);
    return items;
  };
  return custom<T[]>(names, help, { valueName: 'list', initial: [], take, ...traits });
}

const booleanValue = single('', parseBoolean);

/** The ways to declare a flag. Each infers the type of its value. */
export const flag = {
  boolean: (names: string, help: string, traits?: FlagTraits & { default?: boolean }): Flag<boolean> => ({
    ...booleanValue(names, help, { default: false, ...traits }),
    isSwitch: true,
  }),

  /** A switch for which "not given" differs from false. */
  optionalBoolean: (names: string, help: string, traits?: FlagTraits): Flag<boolean | undefined> => ({
    ...booleanValue(names, help, traits),
    isSwitch: true,
  }),

  string: single('string', (text) => text),
  /** For counts and seconds. Values above 2^53 are clamped, which makes no practical difference. */
  int: single('int', parseCount),
  int64: integer('int', {}),
  uint64: integer('uint', { unsigned: true }),
  uint16: integer('uint16', { unsigned: true, bits: 16 }),
  /** In nanoseconds. */
  duration: single('duration', parseDuration),
  bytes: single('bytes', parseBytes),

  /** One value of any other type: `flag.of('decimal', parseCpus)('--cpus', 'How many CPUs')`. */
  of: single,

  /** A value from a fixed list of words, which are also offered as completions. */
  choice: <const T extends string>(
    names: string,
    help: string,
    words: readonly T[],
    traits?: FlagTraits,
  ): Flag<T | undefined> => {
    const parse = (text: string): T => {
      const word = words.find((candidate) => candidate === text.toLowerCase());
      if (!word) throw new BerthError(`it must be one of ${words.join(', ')}`);
      return word;
    };
    return single('string', parse)(names, help, { complete: words, ...traits });
  },

  /** May be repeated; each occurrence is one item. */
  list: (names: string, help: string, traits?: FlagTraits): Flag<readonly string[]> =>
    repeated(names, help, (text) => [text], traits),

  /** May be repeated; each occurrence is parsed into one item. */
  listOf: <T>(names: string, help: string, parse: Parse<T>, traits?: FlagTraits): Flag<readonly T[]> =>
    repeated(names, help, (text) => [parse(text)], traits),

  /** May be repeated, and each occurrence may hold several comma-separated items. */
  commaList: (names: string, help: string, traits?: FlagTraits): Flag<readonly string[]> =>
    repeated(names, help, parseCsv, { valueName: 'strings', ...traits }),

  filters: (names: string, help: string, traits?: FlagTraits & { parse?: Parse<Filters> }): Flag<Filters> =>
    repeated(names, help, traits?.parse ?? parseFilter, { valueName: 'filter', ...traits }),

  custom,
};

export function underTopic<Set extends FlagSet>(topic: string, flags: Set): Set {
  return Object.fromEntries(Object.entries(flags).map(([key, declared]) => [key, { ...declared, topic }])) as Set;
}

/** The flag's name as shown in errors and help: "-m, --memory". */
export function spelling({ short, long }: Flag<unknown>): string {
  return short ? `-${short}, --${long}` : `--${long}`;
}

/** Whether any flag in the set differs from its initial value. */
export function anyGiven<Set extends FlagSet>(flags: Set, values: FlagValues<Set>): boolean {
  return Object.entries(flags).some(([key, { initial }]) => values[key] !== initial);
}
