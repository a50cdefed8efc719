import { isDeepStrictEqual } from 'node:util';
import { BerthError } from '../../../base/errors.ts';
import { stringifyJson } from '../../../base/json.ts';
import type { CreateRequest } from '../../../engine/types/container.ts';
import { evaluate, tokenize } from '../../../flags/tokenize.ts';
import { normalizeCapabilities } from './parse/limits.ts';
import { lastOfEachName } from './parse/variables.ts';
import { buildRequest, containerSettings, detach } from './request.ts';
import type { Setting } from './setting.ts';

export interface RunLine {
  /** The words that follow `run`. */
  words: string[];
  /** The settings that these words do not reproduce, such as "HostConfig.Cgroup". */
  lost: string[];
}

/** Converts a request back into flags, and checks the result by building a request from those flags. */
export function reverseRequest(request: CreateRequest, name: string, os: string): RunLine {
  const { Config } = request;
  const settings: Setting<unknown>[] = Object.values(containerSettings);
  const flags = settings.flatMap((setting) => flagTexts(setting, request).map((text) => spell(setting, text)));
  const switches = flags.filter(([word, value]) => word?.length === 2 && value === undefined);
  const cluster = (isDetached(request) ? 'd' : '') + switches.map(([word]) => word?.slice(1)).join('');
  const command = [Config.Image, ...(Config.Cmd ?? [])];
  const words = [
    ...(cluster ? [`-${cluster}`] : []),
    '--name',
    name,
    ...flags.filter((words) => !switches.includes(words)).flat(),
    ...command,
  ];

  const { occurrences } = tokenize(flags.flat(), containerSettings);
  const rebuilt = buildRequest(evaluate(containerSettings, occurrences), command, { env: {}, os, proxies: [] });
  if (isDetached(request)) detach(rebuilt);
  const [wanted, got] = [comparable(request), comparable(rebuilt)];
  return { words, lost: [...wanted].filter(([key, value]) => got.get(key) !== value).map(([key]) => key) };
}

export function isDetached({ Config }: CreateRequest): boolean {
  return !Config.AttachStdin && !Config.AttachStdout && !Config.AttachStderr;
}

/** Whether two requests have the same settings, ignoring order. */
export function isSameRequest(a: CreateRequest, b: CreateRequest): boolean {
  const flagsOf = (request: CreateRequest): string[][] =>
    Object.values(containerSettings).map((setting) => setting.reverse(request).toSorted());
  // Compare both forms. Flags distinguish zero from unset where it matters, and fields cover what has no flag.
  return isDeepStrictEqual([flagsOf(a), comparable(a)], [flagsOf(b), comparable(b)]);
}

/** Returns a flag's values for a request. It omits values that the API accepts but the flag would reject. */
export function flagTexts(setting: Setting<unknown>, request: CreateRequest): string[] {
  return setting.reverse(request).filter((text) => accepts(setting, text));
}

function accepts(setting: Setting<unknown>, text: string): boolean {
  try {
    setting.take(setting.initial, text);
    return true;
  } catch (error) {
    if (error instanceof BerthError) return false;
    throw error;
  }
}

function spell({ short, long, isSwitch }: Setting<unknown>, text: string): string[] {
  const name = short ? `-${short}` : `--${long}`;
  if (!isSwitch) return [name, text];
  return text === 'true' ? [name] : [`--${long}=${text}`];
}

/** Returns each non-empty field by its path, normalised so that order and empty values do not matter. */
function comparable({ Config, HostConfig, NetworkingConfig }: CreateRequest): Map<string, string> {
  const sections = {
    Config: { ...Config, Env: lastOfEachName(Config.Env ?? []) },
    HostConfig: {
      ...HostConfig,
      CapAdd: normalizeCapabilities(HostConfig.CapAdd ?? []),
      CapDrop: normalizeCapabilities(HostConfig.CapDrop ?? []),
      RestartPolicy: { ...HostConfig.RestartPolicy, Name: HostConfig.RestartPolicy.Name || 'no' },
    },
    Networks: {
      ...NetworkingConfig.EndpointsConfig,
      [HostConfig.NetworkMode]: NetworkingConfig.EndpointsConfig[HostConfig.NetworkMode] ?? {},
    },
  };
  const fields = Object.entries(sections).flatMap(([section, values]) =>
    Object.entries(values).map(
      ([key, value]) => [`${section}.${key}`, canonical(value) || (section === 'Networks' ? 'joined' : '')] as const,
    ),
  );
  return new Map(fields.filter(([, value]) => value));
}

function canonical(value: unknown): string {
  if (typeof value !== 'object' || value === null) return value ? stringifyJson(value) : '';
  const members = Object.entries(value).map(([key, member]) => [Array.isArray(value) ? '' : key, canonical(member)]);
  return members
    .filter(([, text]) => text)
    .sort()
    .join(';');
}
