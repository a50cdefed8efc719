import { Option } from 'clipanion';
import type { Completion } from '../flags/completion.ts';
import type { FlagSet, FlagValues } from '../flags/flag.ts';

type Values = FlagValues<FlagSet>;

/** A positional argument. The usage line, completion and the check of the count all follow from these. */
export interface ArgumentDeclaration {
  /** As the usage line shows it. */
  shown: string;
  /** How many words it needs, which may depend on the flags. */
  min(flags: Values): number;
  max: number;
  complete?: Completion;
  /** It belongs to another program, so the command's first argument ends our flags. */
  endsFlags?: boolean;
}

type Traits = Partial<Pick<ArgumentDeclaration, 'shown' | 'complete'>>;

const declarations = new WeakMap<object, ArgumentDeclaration>();

/** Goes before each argument, or clipanion would read "-l", "--" or one of its own markers as syntax. */
const SHIELD = '=';

/** More than any command's single arguments. The rest travel as one word, since clipanion's time is quadratic in words. */
const SEPARATE_WORDS = 4;

/** No argument can hold this. */
const JOINT = '\0';

export function shielded(args: readonly string[]): string[] {
  const rest = args.length > SEPARATE_WORDS ? [args.slice(SEPARATE_WORDS).join(JOINT)] : [];
  return [...args.slice(0, SEPARATE_WORDS), ...rest].map((word) => SHIELD + word);
}

/** Wraps one of clipanion's positionals, which does the binding. Like those, it is typed as the value it becomes. */
function declare<T extends string | string[] | undefined>(positional: T, declaration: ArgumentDeclaration): T {
  const { definition, transformer } = positional as unknown as Option.CommandOption<T>;
  const option = Option.makeCommandOption({
    definition,
    transformer(...parsed) {
      const bound: string | string[] | undefined = transformer(...parsed);
      if (!Array.isArray(bound)) return bound?.slice(SHIELD.length);
      return bound.flatMap((word) => word.slice(SHIELD.length).split(JOINT));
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

/** One or more words, or none when `unless` says that flags stand in for them. */
export function argumentList(name: string, traits: Traits & { unless?(flags: Values): boolean } = {}): string[] {
  const min = (flags: Values): number => (traits.unless?.(flags) ? 0 : 1);
  return declare(Option.Rest({ name }), { shown: `${name} [${name}...]`, min, max: Infinity, ...traits });
}

export function optionalArgumentList(name: string, traits?: Traits): string[] {
  return declare(Option.Rest({ name }), { shown: `[${name}...]`, min: () => 0, max: Infinity, ...traits });
}

/** The words for another program, flags and all: the `ls -l` of `run IMAGE ls -l`. */
export function passedOnArguments(shown: string): string[] {
  return declare(Option.Rest({ name: shown }), { shown, min: () => 0, max: Infinity, endsFlags: true });
}

/** The declarations among the fields of a command that has not been bound yet, in order. */
export function argumentsOf(command: object): ArgumentDeclaration[] {
  return Object.values(command).flatMap((field) => declarations.get(field) ?? []);
}

export function argumentCount(args: readonly ArgumentDeclaration[], flags: Values): [min: number, max: number] {
  return [args.reduce((sum, { min }) => sum + min(flags), 0), args.reduce((sum, { max }) => sum + max, 0)];
}
