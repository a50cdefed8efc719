import { posix } from 'node:path';
import { BerthError } from '../../../../base/errors.ts';
import type { Int64 } from '../../../../base/json.ts';
import { cut } from '../../../../base/text.ts';
import type { DeviceMapping, DeviceRequest, Throttle } from '../../../../engine/types/container.ts';
import { parseCsv } from '../../../../values/csv.ts';
import { parseInteger } from '../../../../values/numbers.ts';
import { joinFields, mapToPairs, pairsToMap, readFields } from '../../../../values/pairs.ts';

/** A name of the Container Device Interface: "vendor.com/class=name". */
export function isCdiName(text: string): boolean {
  return /^[a-z]([\w.-]*[a-z\d])?\/[a-z]([\w.-]*[a-z\d])?=[a-z\d]([\w.:-]*[a-z\d])?$/i.test(text);
}

function isPermissions(text: string | undefined): text is string {
  return /^(?!.*(.).*\1)[rwm]+$/.test(text ?? '');
}

/** Reads --device for a Linux engine: "host path[:container path][:permissions]". */
export function parseDevice(text: string): DeviceMapping {
  const parts = text.split(':');
  if (parts.length > 3 || !parts[0]) throw new BerthError(`bad format for path: ${text}`);
  if (parts.length === 3 && !isPermissions(parts[2])) throw new BerthError(`bad mode specified: ${parts[2]}`);
  const isComplete = parts.length === 3;
  const CgroupPermissions = parts.length > 1 && isPermissions(parts.at(-1)) ? (parts.pop() as string) : 'rwm';
  const [outside, inside = outside] = parts as [string, string?];
  if (!inside.startsWith('/')) throw new BerthError(`${inside} is not an absolute path`);
  const PathInContainer = isComplete ? inside : posix.resolve(inside);
  return { PathOnHost: parts.length === 1 ? PathInContainer : outside, PathInContainer, CgroupPermissions };
}

export function formatDevice({ PathOnHost, PathInContainer, CgroupPermissions }: DeviceMapping): string {
  const inside = PathInContainer !== PathOnHost && PathInContainer;
  return [PathOnHost, inside, CgroupPermissions !== 'rwm' && CgroupPermissions].filter(Boolean).join(':');
}

export function parseCgroupRule(text: string): string {
  if (!/^[acb] (\d+|\*):(\d+|\*) [rwm]{1,3}$/.test(text))
    throw new BerthError(`invalid device cgroup format '${text}'`);
  return text;
}

/** Reads "/dev/sda:amount". */
export function parseDeviceAmount(text: string, noun: string, parseAmount: (text: string) => Int64): Throttle {
  const [Path, amount] = cut(text, ':');
  if (!Path || amount === undefined) throw new BerthError(`bad format: ${text}`);
  if (!Path.startsWith('/dev/')) throw new BerthError(`bad format for device path: ${text}`);
  try {
    return { Path, Rate: parseAmount(amount) };
  } catch (error) {
    throw new BerthError(`invalid ${noun} for device: ${text}: ${(error as Error).message}`);
  }
}

export function parseWeight(text: string): Int64 {
  const weight = parseInteger(text, { unsigned: true });
  if (weight !== 0 && (weight < 10 || weight > 1000)) throw new BerthError('it must be 0, or from 10 to 1000');
  return weight;
}

/** Reads --gpus: "all", a count, or fields such as "device=0,capabilities=utility". */
export function parseGpus(text: string): DeviceRequest {
  const request: DeviceRequest = { Driver: '', Count: 0, DeviceIDs: null, Capabilities: [['gpu']], Options: {} };
  const fields = parseCsv(text).map((field) => (field.includes('=') ? field : `count=${field}`));
  const keys = fields.map((field) => cut(field, '=')[0]);
  const repeated = keys.find((key, at) => keys.indexOf(key) !== at);
  if (repeated) throw new BerthError(`gpu request key '${repeated}' can be specified only once`);
  if (fields.length === 0) throw new BerthError('the request is empty');
  const set = (part: Partial<DeviceRequest>): unknown => Object.assign(request, part);
  readFields(joinFields(fields), {
    driver: (Driver) => set({ Driver }),
    count: (count) => set({ Count: parseGpuCount(count) }),
    device: (ids) => set({ DeviceIDs: ids.split(',') }),
    capabilities: (names) => set({ Capabilities: [[...names.split(','), 'gpu']] }),
    options: (pairs) => set({ Options: pairsToMap(parseCsv(pairs)) }),
  });
  return keys.includes('count') || request.DeviceIDs ? request : { ...request, Count: 1 };
}

function parseGpuCount(text: string): Int64 {
  if (text === 'all') return -1;
  if (!/^[+-]?\d+$/.test(text))
    throw new BerthError(`invalid count (${text}): value must be either "all" or an integer`);
  return parseInteger(text);
}

export function formatGpus({ Driver, Count, DeviceIDs, Capabilities, Options }: DeviceRequest): string {
  const capabilities = Capabilities?.[0]?.slice(0, -1) ?? [];
  const options = mapToPairs(Options);
  return joinFields([
    (Count !== 0 || !DeviceIDs) && (Count === -1 ? 'all' : String(Count)),
    Driver && `driver=${Driver}`,
    DeviceIDs ? `device=${DeviceIDs.join(',')}` : undefined,
    capabilities.length > 0 && `capabilities=${capabilities.join(',')}`,
    options.length > 0 && `options=${joinFields(options)}`,
  ]);
}
