import type { Environment } from '../base/environment.ts';
import type { Config } from '../config/config-file.ts';
import type { ContextStore } from '../config/context-store.ts';
import type { Engine } from '../engine/engine.ts';
import type { Input } from '../streams/input.ts';
import type { Output } from '../streams/output.ts';
import type { Spinner } from '../streams/spinner.ts';
import type { ContextChoice } from './choose-endpoint.ts';
import type { GlobalOptions } from './global-flags.ts';
import type { Interrupts } from './interrupts.ts';

/** What the process gives us. main.ts builds it. */
export interface ProcessIo {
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
  /** The top-level commands, which no plugin may replace. */
  commandNames: readonly string[];
}

/** All that a command knows of the world, once the global flags are read. */
export interface Io extends ProcessIo {
  readonly globals: GlobalOptions;
  /** Fires on Ctrl-C, SIGTERM, or when our output can no longer be written. */
  readonly signal: AbortSignal;
  readonly configDirectory: string;
  /** Read on first use. Of a broken file, what docker would keep is kept, after a warning. */
  readonly config: Config;
  readonly chosenContext: ContextChoice;
  openContextStore(): Promise<ContextStore>;
  openEngine(): Promise<Engine>;
  debug(message: string): void;
}
