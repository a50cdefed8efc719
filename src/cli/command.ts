import { type BaseContext, Command, Option, type Usage } from 'clipanion';
import type { Engine } from '../engine/engine.ts';
import type { FlagSet, FlagValues } from '../flags/flag.ts';
import { type ArgumentDeclaration, argumentsOf } from './arguments.ts';
import type { Io } from './io.ts';

/** The context that clipanion passes to a command, in addition to its arguments. */
export interface CommandContext extends BaseContext {
  io: Io;
  values: FlagValues<FlagSet>;
  engine: Engine | undefined;
}

const declarations = new WeakMap<object, FlagSet>();

/**
 * Declares a command's flags. Assign the result to the command's `flags` field. Like clipanion's own options, it is a
 * declaration that is replaced by the values before the command runs. Our tokenizer parses the values, because
 * clipanion's does not follow pflag's grammar.
 */
export function options<Set extends FlagSet>(flags: Set): FlagValues<Set> {
  const option: object = Option.makeCommandOption({
    definition: () => {},
    transformer: (_builder, _key, _state, invocation) => (invocation as BaseContext as CommandContext).values,
  });
  declarations.set(option, flags);
  return option as FlagValues<Set>;
}

/** Lists every way to type a command, with the long form first: paths('container ls', 'ps'). */
export function paths(...spellings: string[]): string[][] {
  return spellings.map((words) => words.split(' '));
}

export abstract class BerthCommand extends Command<CommandContext> {
  /** Set this if the command does not use an engine, or opens the engine itself. */
  static offline: boolean | ((flags: FlagValues<FlagSet>) => boolean) = false;

  /** Runs before the first engine call, which checks the command's requirements. */
  static beforeFirstCall?: (engine: Engine, flags: FlagValues<FlagSet>) => void;

  /**
   * Makes the help list the flags that have a topic in one section per topic, after the other flags. Commands that
   * docker also has must leave this unset, because tools parse their help.
   */
  static groupsHelpByTopic = false;

  /** Resolves to the exit code, or to nothing for 0. */
  abstract override execute(): Promise<number | undefined> | Promise<void>;

  /** Streams, environment and configuration. */
  protected get io(): Io {
    return this.context.io;
  }

  protected get engine(): Engine {
    if (!this.context.engine) throw new Error('an offline command has no engine');
    return this.context.engine;
  }
}

export interface CommandClass {
  new (): BerthCommand;
  paths: string[][];
  usage: Usage;
  offline: (typeof BerthCommand)['offline'];
  groupsHelpByTopic: boolean;
  beforeFirstCall?: (typeof BerthCommand)['beforeFirstCall'];
}

/** The flags and arguments that a command accepts. */
export interface Syntax {
  flags: FlagSet;
  args: readonly ArgumentDeclaration[];
  /** Flag parsing stops at the first argument. */
  flagsFirst: boolean;
}

export function syntaxOf(commandClass: CommandClass): Syntax {
  const command: BerthCommand & { flags?: object } = new commandClass();
  const args = argumentsOf(command);
  const flags = (command.flags && declarations.get(command.flags)) ?? {};
  return { flags, args, flagsFirst: args.some(({ endsFlags }) => endsFlags) };
}
