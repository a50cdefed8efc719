import { type BaseContext, Command, Option } from 'clipanion';
import type { Engine } from '../engine/engine.ts';
import type { Completion } from '../flags/completion.ts';
import type { FlagSet, FlagValues } from '../flags/flag.ts';
import type { Context } from './context.ts';

type Count = readonly [min: number, max: number];

/** What a command takes besides flags. Help, completion and the argument check all follow from it. */
export interface Syntax {
  /** As help shows them: "CONTAINER [CONTAINER...]". */
  args?: string;
  /** How many are allowed. By default those outside brackets are required, and "..." lifts the upper bound. */
  count?: Count | ((flags: FlagValues<FlagSet>) => Count);
  /** The first argument ends the flags. */
  flagsFirst?: boolean;
  /** One entry per position; the last also serves the positions after it. */
  complete?: readonly Completion[];
  /** Command lines for the help, each after the program's name. */
  examples?: readonly string[];
  /** The command never calls an engine, or opens one itself. */
  offline?: boolean | ((flags: FlagValues<FlagSet>) => boolean);
}

/** A command line, parsed, and the world it runs in. It is the context that clipanion hands to the command. */
export interface Invocation {
  context: Context;
  values: FlagValues<FlagSet>;
  args: readonly string[];
  engine: Engine | undefined;
}

export type ClipanionContext = BaseContext & Invocation;

const declarations = new WeakMap<object, FlagSet>();

/**
 * Declares a command's flags, as its `flags` field. Like clipanion's own options it returns a declaration, which is
 * replaced by the values before the command runs. The values come from our tokenizer: clipanion's is not pflag's.
 */
export function options<Set extends FlagSet>(flags: Set): FlagValues<Set> {
  const option: object = Option.makeCommandOption({
    definition: () => {},
    transformer: (_builder, _key, _state, invocation) => (invocation as BaseContext as ClipanionContext).values,
  });
  declarations.set(option, flags);
  return option as FlagValues<Set>;
}

export abstract class BerthCommand extends Command<ClipanionContext> {
  static syntax: Syntax = {};

  /** Resolves to the exit code, or to nothing for 0. */
  abstract override execute(): Promise<number | undefined> | Promise<void>;

  /** Streams, environment and configuration. */
  protected get io(): Context {
    return this.context.context;
  }

  protected get args(): readonly string[] {
    return this.context.args;
  }

  /** An argument that the syntax makes required. */
  protected arg(position: number): string {
    return this.args[position] ?? '';
  }

  protected get engine(): Engine {
    if (!this.context.engine) throw new Error('an offline command has no engine');
    return this.context.engine;
  }
}

export interface CommandClass {
  new (): BerthCommand;
  syntax: Syntax;
  paths?: string[][];
}

export function flagsOf(commandClass: CommandClass): FlagSet {
  const { flags } = new commandClass() as { flags?: object };
  return (flags && declarations.get(flags)) ?? {};
}

export function argumentCount({ args = '', count }: Syntax, flags: FlagValues<FlagSet>): Count {
  if (typeof count === 'function') return count(flags);
  const words = (text: string): number => text.split(' ').filter(Boolean).length;
  return count ?? [words(args.replace(/\[.*\]/, '')), args.includes('...') ? Infinity : words(args)];
}
