import { join } from 'node:path';
import { BerthError, errorCode, messageOf } from '../base/errors.ts';
import { parseJson } from '../base/json.ts';
import { readTextFile } from '../base/text-file.ts';

export interface StoredAuth {
  auth?: string;
  username?: string;
  password?: string;
  identitytoken?: string;
  registrytoken?: string;
}

const TEXT_SETTINGS = [
  'credsStore',
  'currentContext',
  'detachKeys',
  'psFormat',
  'imagesFormat',
  'networksFormat',
  'volumesFormat',
  'statsFormat',
  'serviceInspectFormat',
  'servicesFormat',
  'tasksFormat',
  'secretFormat',
  'configFormat',
  'nodesFormat',
] as const;

/** The parts of config.json that we read. The object holds all its other keys too. */
export type Config = { [Key in (typeof TEXT_SETTINGS)[number]]?: string } & {
  auths?: Record<string, StoredAuth>;
  credHelpers?: Record<string, string>;
  HttpHeaders?: Record<string, string>;
  aliases?: Record<string, string>;
  proxies?: Record<string, Record<string, string>>;
  pruneFilters?: string[];
  cliPluginsExtraDirs?: string[];
};

type Shape = 'string' | { list: Shape } | { map: Shape } | 'object';

const SHAPES: Record<string, Shape> = {
  ...Object.fromEntries(TEXT_SETTINGS.map((key) => [key, 'string'])),
  auths: { map: 'object' },
  credHelpers: { map: 'string' },
  HttpHeaders: { map: 'string' },
  aliases: { map: 'string' },
  proxies: { map: 'object' },
  pruneFilters: { list: 'string' },
  cliPluginsExtraDirs: { list: 'string' },
};

export function configPath(directory: string): string {
  return join(directory, 'config.json');
}

/** A missing or empty file is an empty configuration. A broken one throws an error that names it. */
export function readConfig(directory: string): Config {
  const path = configPath(directory);
  try {
    return parseConfig(readTextFile(path));
  } catch (error) {
    if (['ENOENT', 'ENOTDIR'].includes(errorCode((error as Error).cause) ?? '')) return {};
    throw new BerthError(`Error parsing config file (${path}): ${messageOf(error)}`);
  }
}

function parseConfig(text: string): Config {
  let parsed: unknown;
  try {
    parsed = parseJson(text.trim() === '' ? '{}' : text) ?? {};
  } catch (error) {
    // The parser's own message quotes the text around the fault, which may be a password.
    const position = /at position (\d+)/.exec(messageOf(error))?.[1];
    const where = position ? ` on line ${text.slice(0, Number(position)).split('\n').length}` : '';
    throw new BerthError(`it is not valid JSON${where}`);
  }
  if (!matches(parsed, 'object')) throw new BerthError('it is not a JSON object');
  const config = parsed as Record<string, unknown>;
  for (const written of Object.keys(config)) {
    // Go matches keys in any case, so docker does.
    const [key, shape] = Object.entries(SHAPES).find(([name]) => name.toLowerCase() === written.toLowerCase()) ?? [];
    if (!key || !shape) continue;
    if (!matches(config[written], shape)) throw new BerthError(`the value of "${written}" has the wrong type`);
    if (key !== written) {
      config[key] = config[written];
      delete config[written];
    }
  }
  return config;
}

function matches(value: unknown, shape: Shape): boolean {
  if (value === null) return true;
  if (shape === 'string') return typeof value === 'string';
  if (shape !== 'object' && 'list' in shape)
    return Array.isArray(value) && value.every((item) => matches(item, shape.list));
  if (typeof value !== 'object' || Array.isArray(value)) return false;
  return shape === 'object' || Object.values(value).every((member) => matches(member, shape.map));
}
