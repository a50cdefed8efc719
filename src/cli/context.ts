import { join } from 'node:path';
import type { Environment } from '../base/environment.ts';
import { messageOf } from '../base/errors.ts';
import { quote } from '../base/text.ts';
import { type Config, readConfig } from '../config/config-file.ts';
import type { ContextStore } from '../config/context-store.ts';
import type { Engine } from '../engine/engine.ts';
import type { Input } from '../streams/input.ts';
import type { Output } from '../streams/output.ts';
import type { Spinner } from '../streams/spinner.ts';
import { type ContextChoice, chooseContext } from './choose-endpoint.ts';
import type { GlobalOptions } from './global-flags.ts';
import type { Interrupts } from './interrupts.ts';
import type { CommandGroup } from './tree.ts';

/** What the process gives us. main.ts builds it. */
export interface Surroundings {
  /** The name we were started by: "berth", or "docker" through a link. */
  name: string;
  /** The path that starts us again under that name. */
  executable: string;
  env: Environment;
  stdin: Input;
  stdout: Output;
  stderr: Output;
  spinner: Spinner;
  interrupts: Interrupts;
  tree: CommandGroup;
}

export interface Context extends Surroundings {
  readonly globals: GlobalOptions;
  /** Fires on Ctrl-C, SIGTERM, or when our output can no longer be written. */
  readonly signal: AbortSignal;
  readonly configDirectory: string;
  /** Read on first use. A broken file counts as empty, after a warning. */
  readonly config: Config;
  readonly chosenContext: ContextChoice;
  openContextStore(): Promise<ContextStore>;
  openEngine(): Promise<Engine>;
  debug(message: string): void;
}

export function createContext(surroundings: Surroundings, globals: GlobalOptions): Context {
  const { env, stderr } = surroundings;
  let config: Config | undefined;
  let engine: Promise<Engine> | undefined;
  const context: Context = {
    ...surroundings,
    globals,
    signal: surroundings.interrupts.signal,
    get configDirectory() {
      return globals.config || env.DOCKER_CONFIG || join(homeDirectory(env), '.docker');
    },
    get config() {
      try {
        config ??= readConfig(context.configDirectory);
      } catch (error) {
        stderr.line(`WARNING: ${messageOf(error)}`);
        config = {};
      }
      return config;
    },
    get chosenContext() {
      return chooseContext(context);
    },
    async openContextStore() {
      const { ContextStore } = await import('../config/context-store.ts');
      return new ContextStore(context.configDirectory);
    },
    openEngine() {
      engine ??= import('./open-engine.ts').then(({ openEngine }) => openEngine(context));
      return engine;
    },
    debug(message) {
      if (!globals.debug && globals.logLevel.toLowerCase() !== 'debug') return;
      stderr.line(`time="${new Date().toISOString()}" level=debug msg=${quote(message)}`);
    },
  };
  return context;
}

/** node:os is loaded only when the variable is missing, since every command comes through here. */
function homeDirectory(env: Environment): string {
  return (process.platform === 'win32' ? env.USERPROFILE : env.HOME) || process.getBuiltinModule('node:os').homedir();
}
