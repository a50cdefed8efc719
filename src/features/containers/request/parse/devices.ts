import { posix } from 'node:path';
import { BerthError, withPrefix } from '../../../../base/errors.ts';
import type { Int64 } from '../../../../base/json.ts';
import { cut } from '../../../../base/text.ts';
import type { DeviceMapping, DeviceRequest, ThrottleDevice } from '../../../../engine/types/container.ts';
import { parseBytes } from '../../../../values/bytes.ts';
import { parseRecord } from '../../../../values/csv.ts';
import { parseInteger, parseIntegerField } from '../../../../values/numbers.ts';
import { joinFields, mapToPairs, pairsToMap } from '../../../../values/pairs.ts';

/** Whether the text is a Container Device Interface name: "vendor.com/class=name". */
export function isCdiName(text: string): boolean {
  return /^[a-z]([\w.-]*[a-z\d])?\/[a-z]([\w.-]*[a-z\d])?=[a-z\d]([\w.:-]*[a-z\d])?$/i.test(text);
}

function isPermissions(text: string | undefined): text is string {
  return /^(?!.*(.).*\1)[rwm]+$/.test(text ?? '');
}

/** Parses --device for a Linux engine: "host path[:container path][:permissions]". */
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

/** Parses "/dev/sda:amount". `fault` is the error message to use if `parseAmount` rejects the amount. */
function parseDeviceAmount(text: string, parseAmount: (text: string) => Int64, fault: string): ThrottleDevice {
  const [Path, amount] = cut(text, ':');
  if (!Path || amount === undefined) throw new BerthError(`bad format: ${text}`);
  if (!Path.startsWith('/dev/')) throw new BerthError(`bad format for device path: ${text}`);
  try {
    return { Path, Rate: parseAmount(amount) };
  } catch (error) {
    throw error instanceof BerthError ? new BerthError(fault) : error;
  }
}

function parseCount(text: string): Int64 {
  return parseInteger(text, { unsigned: true });
}

export function parseByteRate(text: string): ThrottleDevice {
  const format =
    '<device-path>:<number>[<unit>]. Number must be a positive integer. Unit is optional and can be kb, mb, or gb';
  return parseDeviceAmount(text, parseBytes, `invalid rate for device: ${text}. The correct format is ${format}`);
}

export function parseOperationRate(text: string): ThrottleDevice {
  const format = '<device-path>:<number>. Number must be a positive integer';
  return parseDeviceAmount(text, parseCount, `invalid rate for device: ${text}. The correct format is ${format}`);
}

export function parseDeviceWeight(text: string): { Path: string; Weight: Int64 } {
  const fault = `invalid weight for device: ${text}`;
  const { Path, Rate: Weight } = parseDeviceAmount(text, parseCount, fault);
  if (Weight !== 0 && (Weight < 10 || Weight > 1000)) throw new BerthError(fault);
  return { Path, Weight };
}

/** Parses --gpus: "all", a count, or fields such as "device=0,capabilities=utility". */
export function parseGpus(text: string): DeviceRequest {
  const request: DeviceRequest = { Driver: '', Count: 0, DeviceIDs: null, Capabilities: [['gpu']], Options: {} };
  const seen = new Set<string>();
  for (const field of parseRecord(text)) {
    const [key, value] = cut(field, '=');
    if (seen.has(key)) throw new BerthError(`gpu request key '${key}' can be specified only once`);
    seen.add(key);
    if (value === undefined || key === 'count') {
      seen.add('count');
      request.Count = parseGpuCount(value ?? key);
    } else if (key === 'driver') request.Driver = value;
    else if (key === 'device') request.DeviceIDs = value.split(',');
    else if (key === 'capabilities') request.Capabilities = [[...value.split(','), 'gpu']];
    else if (key === 'options')
      request.Options = pairsToMap(withPrefix('failed to read gpu options', () => parseRecord(value)));
    else throw new BerthError(`unexpected key '${key}' in '${field}'`);
  }
  return seen.has('count') || request.DeviceIDs ? request : { ...request, Count: 1 };
}

function parseGpuCount(text: string): Int64 {
  if (text === 'all') return -1;
  return parseIntegerField(
    text,
    (fault) => `invalid count (${text}): value must be either "all" or an integer: ${fault}`,
  );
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
