import { BerthError } from '../base/errors.ts';
import { cut, quote } from '../base/text.ts';
import { type Flag, type FlagSet, type FlagValues, SensitiveValueError, spelling } from './flag.ts';
import { didYouMean, suggest } from './suggest.ts';

/** One use of a flag on the command line. */
export interface Occurrence {
  /** The flag's key in its set. */
  key: string;
  flag: Flag<unknown>;
  /** The flag as it was typed, without its value: "-p", "--net". */
  typed: string;
  text: string;
  /** The indexes of the words that it occupies. The start is inclusive and the end is exclusive. */
  span: [number, number];
}

export interface Tokens {
  occurrences: Occurrence[];
  args: string[];
}

export class MissingValueError extends BerthError {
  constructor(
    message: string,
    readonly flag: Flag<unknown>,
  ) {
    super(message);
  }
}

/**
 * Splits a command line into flags and arguments by pflag's grammar.
 * With `flagsFirst`, the first argument ends the flags, so that `run IMAGE ls -l` leaves `-l` to `ls`.
 */
export function tokenize(words: readonly string[], flags: FlagSet, flagsFirst = false): Tokens {
  const entries = Object.entries(flags);
  const tokens: Tokens = { occurrences: [], args: [] };
  let next = 0;
  let wordAt = 0;
  const add = (key: string, flag: Flag<unknown>, typed: string, text: string): void => {
    tokens.occurrences.push({ key, flag, typed, text, span: [wordAt, next] });
  };

  const valueAfter = (flag: Flag<unknown>, shown: string): string => {
    const text = flag.isSwitch ? 'true' : words[next++];
    if (text === undefined) throw new MissingValueError(`flag needs an argument: ${shown}`, flag);
    return text;
  };

  const readLong = (word: string): void => {
    const [name, attached] = cut(word.slice(2), '=');
    if (name === '' || name.startsWith('-')) throw new BerthError(`bad flag syntax: ${word}`);
    const entry = entries.find(([, flag]) => flag.long === name || flag.aliases?.includes(name));
    if (!entry) throw new BerthError(`unknown flag: --${name}${suggestFlags(name, flags)}`);
    const [key, flag] = entry;
    add(key, flag, `--${name}`, attached ?? valueAfter(flag, word));
  };

  const readCluster = (word: string): void => {
    for (let letters = word.slice(1); letters !== ''; ) {
      const letter = String.fromCodePoint(letters.codePointAt(0) ?? 0);
      const shown = `'${letter}' in -${letters}`;
      const entry = entries.find(([, flag]) => flag.short === letter);
      if (!entry) {
        const hint = word.length > 2 ? suggestFlags(cut(word.slice(1), '=')[0], flags) : '';
        throw new BerthError(`unknown shorthand flag: ${shown}${hint}`);
      }
      const [key, flag] = entry;
      const rest = letters.slice(1);
      const hasEquals = rest.length > 1 && rest.startsWith('=');
      const attached = hasEquals ? rest.slice(1) : flag.isSwitch || rest === '' ? undefined : rest;
      add(key, flag, `-${letter}`, attached ?? valueAfter(flag, shown));
      letters = attached === undefined ? rest : '';
    }
  };

  for (let word = words[next++]; word !== undefined; word = words[next++]) {
    wordAt = next - 1;
    if (word === '--') break;
    if (word.startsWith('--')) readLong(word);
    else if (word.startsWith('-') && word !== '-') readCluster(word);
    else {
      tokens.args.push(word);
      if (flagsFirst) break;
    }
  }
  tokens.args = tokens.args.concat(words.slice(next));
  return tokens;
}

/** Parses the occurrences, in order, into the value of every flag of the set. */
export function evaluate<Set extends FlagSet>(flags: Set, occurrences: readonly Occurrence[]): FlagValues<Set> {
  const values = Object.fromEntries(Object.entries(flags).map(([key, flag]) => [key, flag.initial]));
  for (const { key, flag, typed, text } of occurrences) {
    if (flags[key] === undefined) continue;
    try {
      values[key] = flag.take(values[key], text);
    } catch (error) {
      if (!(error instanceof BerthError)) throw error;
      const shown = error instanceof SensitiveValueError ? error.masked : text;
      const name = flag.aliases?.includes(typed.slice(2)) ? typed : spelling(flag);
      throw new BerthError(`invalid argument ${quote(shown)} for "${name}" flag: ${error.message}`);
    }
  }
  return values as FlagValues<Set>;
}

function suggestFlags(name: string, flags: FlagSet): string {
  const visible = Object.values(flags).filter((flag) => !flag.hidden && !flag.deprecated);
  return didYouMean(
    suggest(
      name,
      visible.map((flag) => flag.long),
    ).map((long) => `--${long}`),
  );
}
