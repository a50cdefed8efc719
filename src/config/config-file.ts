import { join } from 'node:path';
import { BerthError, errorCode, messageOf } from '../base/errors.ts';
import { type Decoded, decodeFirst, type GoType, goType } from '../base/go-json.ts';
import { stringifyJson } from '../base/json.ts';
import { JsonSyntaxError } from '../base/json-scan.ts';
import { readSmallFile } from '../base/small-file.ts';
import { decodeText } from '../base/text-file.ts';
import { authFault, authsType } from './stored-auth.ts';

const { string, listOf, mapOf, struct } = goType;
const strings = mapOf(string);

/** The keys that we write, and the keys that decide where a login is stored. */
export const WRITTEN_FIELDS = { auths: authsType, credsStore: string, credHelpers: strings, currentContext: string };

const FIELDS = {
  ...WRITTEN_FIELDS,
  HttpHeaders: strings,
  detachKeys: string,
  psFormat: string,
  imagesFormat: string,
  networksFormat: string,
  pluginsFormat: string,
  volumesFormat: string,
  statsFormat: string,
  serviceInspectFormat: string,
  servicesFormat: string,
  tasksFormat: string,
  secretFormat: string,
  configFormat: string,
  nodesFormat: string,
  pruneFilters: listOf(string),
  proxies: mapOf(
    struct('configfile.ProxyConfig', {
      httpProxy: string,
      httpsProxy: string,
      noProxy: string,
      ftpProxy: string,
      allProxy: string,
    }),
  ),
  cliPluginsExtraDirs: listOf(string),
  plugins: mapOf(strings),
  aliases: strings,
  features: strings,
  experimental: string,
};

/** The parts of config.json that docker knows. At run time the object also holds the file's other keys. */
export type ConfigFile = { [Key in keyof typeof FIELDS]?: ReturnType<(typeof FIELDS)[Key]['zero']> };

export const configType = struct<ConfigFile>('configfile.ConfigFile', FIELDS);

export function configPath(directory: string): string {
  return join(directory, 'config.json');
}

/**
 * Returns the settings that docker would read from the file, even if it is broken, and the warning docker would print.
 */
export function loadConfig(directory: string): { config: ConfigFile; warning?: string } {
  const path = configPath(directory);
  let bytes: Buffer;
  try {
    bytes = readConfigBytes(path);
  } catch (error) {
    // A file over our size limit is an error. docker would read it, and it may select a different engine.
    if (!errorCode((error as Error).cause)) throw error;
    return { config: {}, warning: `Error loading config file: ${messageOf(error)}` };
  }
  const { value, fault, encodingFault } = decodeConfig(bytes, configType);
  const encodingMatters = encodingFault && (fault || hasReplacedBytes(value));
  const reason = encodingMatters ? encodingFault : (fault ?? authFault(value.auths));
  return { config: value, warning: reason && `Error parsing config file (${path}): ${reason}` };
}

function hasReplacedBytes(config: ConfigFile): boolean {
  return stringifyJson(Object.entries(config).filter(([key]) => Object.hasOwn(FIELDS, key))).includes('\ufffd');
}

/** A missing or empty file is an empty configuration. A broken one throws an error that names it. */
export function readConfig(directory: string): ConfigFile {
  const { config, warning } = loadConfig(directory);
  if (warning) throw new BerthError(warning);
  return config;
}

export function readConfigBytes(path: string): Buffer {
  try {
    return readSmallFile(path);
  } catch (error) {
    if (errorCode((error as Error).cause) === 'ENOENT') return Buffer.alloc(0);
    throw error;
  }
}

/** If `encodingFault` is set, the file had invalid bytes. They were replaced in the same way as Go replaces them. */
export function decodeConfig<T>(bytes: Buffer, as: GoType<T>): Decoded<T> & { encodingFault?: string } {
  try {
    return decodeConfigText(decodeText(bytes, 'config.json'), as);
  } catch (error) {
    return { ...decodeConfigText(bytes.toString().replace(/^\ufeff/, ''), as), encodingFault: messageOf(error) };
  }
}

function decodeConfigText<T>(text: string, as: GoType<T>): Decoded<T> {
  try {
    return decodeFirst(text.trim() === '' ? '{}' : text, as);
  } catch (error) {
    if (!(error instanceof JsonSyntaxError)) throw error;
    const line = text.slice(0, error.offset).split('\n').length;
    return { value: as.zero(), fault: `${error.message} (line ${line})`, rest: '' };
  }
}
