import type { Environment } from '../base/environment.ts';
import type { ConfigFile } from '../config/config-file.ts';
import type { ContextStore } from '../config/context-store.ts';
import type { Engine } from '../engine/engine.ts';
import type { Input } from '../streams/input.ts';
import type { Output } from '../streams/output.ts';
import type { Spinner } from '../streams/spinner.ts';
import type { ContextChoice } from './choose-endpoint.ts';
import type { GlobalOptions } from './global-flags.ts';
import type { Interrupts } from './interrupts.ts';

/** The process's streams, environment and signals. main.ts creates it. */
export interface ProcessIo {
  /** The name that the program was started with: "berth", or "docker" through a link. */
  name: string;
  /** The path with which to start the program again under the same name. */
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

/** Everything that a command gets from its process, after the global flags are parsed. */
export interface Io extends ProcessIo {
  readonly globals: GlobalOptions;
  /** Fires on Ctrl-C, SIGTERM, or when our output can no longer be written. */
  readonly signal: AbortSignal;
  readonly configDirectory: string;
  /** Loaded on first use. For a broken file, it prints a warning and keeps the settings that docker would keep. */
  readonly config: ConfigFile;
  readonly chosenContext: ContextChoice;
  openContextStore(): Promise<ContextStore>;
  openEngine(): Promise<Engine>;
  debug(message: string): void;
}
