import { Option } from 'clipanion';
import type { Completion } from '../flags/completion.ts';
import type { FlagSet, FlagValues } from '../flags/flag.ts';

type Values = FlagValues<FlagSet>;

/** A positional argument. The usage line, completion and the argument count check are all derived from these. */
export interface ArgumentDeclaration {
  /** The argument as it appears in the usage line. */
  shown: string;
  /** How many words it needs, which may depend on the flags. */
  min(flags: Values): number;
  max: number;
  complete?: Completion;
  /** The argument is passed to another program, so flag parsing stops at the command's first argument. */
  endsFlags?: boolean;
}

type Traits = Partial<Pick<ArgumentDeclaration, 'shown' | 'complete'>>;

const declarations = new WeakMap<object, ArgumentDeclaration>();

/** A prefix for each argument. Without it, clipanion would treat "-l", "--" or one of its own markers as syntax. */
const ESCAPE_PREFIX = '=';

/**
 * This exceeds the number of single arguments that any command has. The remaining arguments are joined into one word,
 * because clipanion's parsing time is quadratic in the number of words.
 */
const SEPARATE_WORDS = 4;

/** An argument cannot contain NUL, so it is a safe separator. */
const SEPARATOR = '\0';

export function escapeArguments(args: readonly string[]): string[] {
  const rest = args.length > SEPARATE_WORDS ? [args.slice(SEPARATE_WORDS).join(SEPARATOR)] : [];
  return [...args.slice(0, SEPARATE_WORDS), ...rest].map((word) => ESCAPE_PREFIX + word);
}

/**
 * Wraps a clipanion positional, which does the binding. As in clipanion, the result has the type of the bound value.
 */
function declare<T extends string | string[] | undefined>(positional: T, declaration: ArgumentDeclaration): T {
  const { definition, transformer } = positional as unknown as Option.CommandOption<T>;
  const option = Option.makeCommandOption({
    definition,
    transformer(...parsed) {
      const bound: string | string[] | undefined = transformer(...parsed);
      if (!Array.isArray(bound)) return bound?.slice(ESCAPE_PREFIX.length);
      return bound.flatMap((word) => word.slice(ESCAPE_PREFIX.length).split(SEPARATOR));
    },
  });
  declarations.set(option as object, declaration);
  return option as T;
}

export function argument(name: string, traits?: Traits): string {
  return declare(Option.String({ name }), { shown: name, min: () => 1, max: 1, ...traits });
}

export function optionalArgument(name: string, traits?: Traits): string | undefined {
  return declare(Option.String({ name, required: false }), { shown: `[${name}]`, min: () => 0, max: 1, ...traits });
}

/** One or more words. No words are required if `unless` returns true for the flags. */
export function argumentList(name: string, traits: Traits & { unless?(flags: Values): boolean } = {}): string[] {
  const min = (flags: Values): number => (traits.unless?.(flags) ? 0 : 1);
  return declare(Option.Rest({ name }), { shown: `${name} [${name}...]`, min, max: Infinity, ...traits });
}

export function optionalArgumentList(name: string, traits?: Traits): string[] {
  return declare(Option.Rest({ name }), { shown: `[${name}...]`, min: () => 0, max: Infinity, ...traits });
}

/** The words to pass to another program, including its flags: the `ls -l` of `run IMAGE ls -l`. */
export function passedOnArguments(shown: string): string[] {
  return declare(Option.Rest({ name: shown }), { shown, min: () => 0, max: Infinity, endsFlags: true });
}

/** Returns the argument declarations of a command that has not been bound yet, in field order. */
export function argumentsOf(command: object): ArgumentDeclaration[] {
  return Object.values(command).flatMap((field) => declarations.get(field) ?? []);
}

export function argumentCount(args: readonly ArgumentDeclaration[], flags: Values): [min: number, max: number] {
  return [args.reduce((sum, { min }) => sum + min(flags), 0), args.reduce((sum, { max }) => sum + max, 0)];
}
