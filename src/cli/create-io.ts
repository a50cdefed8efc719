import { join } from 'node:path';
import type { Environment } from '../base/environment.ts';
import { messageOf } from '../base/errors.ts';
import { quote } from '../base/text.ts';
import { type Config, readConfig } from '../config/config-file.ts';
import type { Engine } from '../engine/engine.ts';
import { chooseContext } from './choose-endpoint.ts';
import type { GlobalOptions } from './global-flags.ts';
import type { Io, ProcessIo } from './io.ts';

export function createIo(processIo: ProcessIo, globals: GlobalOptions): Io {
  const { env, stderr } = processIo;
  let config: Config | undefined;
  let engine: Promise<Engine> | undefined;
  const io: Io = {
    ...processIo,
    globals,
    signal: processIo.interrupts.signal,
    get configDirectory() {
      return globals.config || env.DOCKER_CONFIG || join(homeDirectory(env), '.docker');
    },
    get config() {
      try {
        config ??= readConfig(io.configDirectory);
      } catch (error) {
        stderr.line(`WARNING: ${messageOf(error)}`);
        config = {};
      }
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

/** node:os is loaded only when the variable is missing, since every command comes through here. */
function homeDirectory(env: Environment): string {
  try {
    return (
      (process.platform === 'win32' ? env.USERPROFILE : env.HOME) ||
      process.getBuiltinModule('node:os').userInfo().homedir
    );
  } catch {
    // A user with no passwd entry has no home, and docker then looks in the working directory.
    return '';
  }
}
