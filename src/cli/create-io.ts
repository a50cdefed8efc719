import { quote } from '../base/text.ts';
import { type ConfigFile, loadConfig } from '../config/config-file.ts';
import { defaultConfigDirectory } from '../config/directory.ts';
import type { Engine } from '../engine/engine.ts';
import { chooseContext } from './choose-endpoint.ts';
import type { GlobalOptions } from './global-flags.ts';
import type { Io, ProcessIo } from './io.ts';

export function createIo(processIo: ProcessIo, globals: GlobalOptions): Io {
  const { env, stderr } = processIo;
  let config: ConfigFile | undefined;
  let engine: Promise<Engine> | undefined;
  const io: Io = {
    ...processIo,
    globals,
    signal: processIo.interrupts.signal,
    get configDirectory() {
      return globals.config || defaultConfigDirectory(env);
    },
    get config() {
      if (config) return config;
      const loaded = loadConfig(io.configDirectory);
      if (loaded.warning) stderr.warn(loaded.warning);
      config = loaded.config;
      return config;
    },
    get chosenContext() {
      return chooseContext(io);
    },
    async openContextStore() {
      const { ContextStore } = await import('../config/context-store.ts');
      return new ContextStore(io.configDirectory);
    },
    openEngine() {
      engine ??= import('./open-engine.ts').then(({ openEngine }) => openEngine(io));
      return engine;
    },
    debug(message) {
      if (!globals.debug && globals.logLevel.toLowerCase() !== 'debug') return;
      stderr.line(`time="${new Date().toISOString()}" level=debug msg=${quote(message)}`);
    },
  };
  return io;
}
