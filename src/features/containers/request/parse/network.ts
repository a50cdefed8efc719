import { BerthError } from '../../../../base/errors.ts';
import { cut, quote } from '../../../../base/text.ts';
import type { EndpointSettings } from '../../../../engine/types/container.ts';
import { parseCsv } from '../../../../values/csv.ts';
import { parseIp } from '../../../../values/ip.ts';
import { parseIntegerField } from '../../../../values/numbers.ts';
import { joinFields, mapToPairs } from '../../../../values/pairs.ts';

export interface Attachment {
  target: string;
  endpoint: EndpointSettings;
}

/** Parses --network: a name, or fields such as "name=front,alias=web". As in docker, fields are lower-cased. */
export function parseAttachment(text: string): Attachment {
  if (!/\w=\w/.test(text)) return { target: text, endpoint: {} };
  let target = '';
  const endpoint: EndpointSettings = {};
  const address = (part: EndpointSettings['IPAMConfig']): void => {
    endpoint.IPAMConfig = { ...endpoint.IPAMConfig, ...part };
  };
  for (const field of parseCsv(text)) {
    if (field.indexOf('=') < 1) throw new BerthError(`invalid field ${field}`);
    const [key, value = ''] = cut(field.toLowerCase(), '=').map((side) => side?.trim());
    if (key === 'name') target = value;
    else if (key === 'alias') endpoint.Aliases = [...(endpoint.Aliases ?? []), value];
    else if (key === 'ip') address({ IPv4Address: value });
    else if (key === 'ip6') address({ IPv6Address: value });
    else if (key === 'link-local-ip') address({ LinkLocalIPs: [...(endpoint.IPAMConfig?.LinkLocalIPs ?? []), value] });
    else if (key === 'mac-address') endpoint.MacAddress = value;
    else if (key === 'driver-opt') endpoint.DriverOpts = { ...endpoint.DriverOpts, ...parseDriverOption(value) };
    else if (key === 'gw-priority')
      endpoint.GwPriority = parseIntegerField(value, (fault) => `invalid gw-priority (${value}): ${fault}`);
    else throw new BerthError(`invalid field key ${key}`);
  }
  if (!target) throw new BerthError('network name/id is not specified');
  if (!Object.values(endpoint.IPAMConfig ?? {}).some(Boolean)) delete endpoint.IPAMConfig;
  return { target, endpoint };
}

function parseDriverOption(pair: string): Record<string, string> {
  const [key, value] = cut(pair, '=');
  if (!key || value === undefined) throw new BerthError('invalid key value pair format in driver options');
  return { [key.trim()]: value.trim() };
}

export function formatAttachment({ target, endpoint }: Attachment): string {
  const { Aliases, IPAMConfig: ipam, MacAddress, DriverOpts, GwPriority } = endpoint;
  const each = (key: string, values: readonly unknown[] | null | undefined): string[] =>
    (values ?? []).filter(Boolean).map((value) => `${key}=${value}`);
  const fields = [
    ...each('alias', Aliases),
    ...each('ip', [ipam?.IPv4Address]),
    ...each('ip6', [ipam?.IPv6Address]),
    ...each('link-local-ip', ipam?.LinkLocalIPs),
    ...each('mac-address', [MacAddress]),
    ...each('driver-opt', mapToPairs(DriverOpts)),
    ...each('gw-priority', [GwPriority]),
  ];
  return fields.length > 0 ? joinFields([`name=${target}`, ...fields]) : target;
}

export function checkMacAddress(text: string): string {
  const mac = text.trim();
  const bytes = mac.replace(/[:.-]/g, '').length / 2;
  const isWellFormed = /^[\da-f]{2}([:-])[\da-f]{2}(\1[\da-f]{2})+$|^[\da-f]{4}(\.[\da-f]{4})+$/i.test(mac);
  if (!isWellFormed || ![6, 8, 20].includes(bytes)) throw new BerthError(`${text} is not a valid mac address`);
  return text;
}

/** Parses "name:address" or "name=address" into the engine's "name:address". */
export function parseExtraHost(text: string): string {
  const [name, written] = cut(text, text.includes('=') ? '=' : ':');
  if (!name || name.includes(':') || written === undefined)
    throw new BerthError(`bad format for add-host: ${quote(text)}`);
  const address = written.replace(/^\[(.+)\]$/, '$1');
  if (written !== 'host-gateway' && !parseIp(address.trim()))
    throw new BerthError(`invalid IP address in add-host: ${quote(address)}`);
  return `${name}:${address}`;
}

export function parseSearchDomain(text: string): string {
  const domain = text.trim();
  if (domain === '.') return domain;
  const name = domain.replace(/\.$/, '');
  const isValid =
    /[a-z]/i.test(name) &&
    name.length < 255 &&
    name.split('.').every((label) => /^[a-z\d]([a-z\d-]*[a-z\d])?$/i.test(label));
  if (!isValid) throw new BerthError(`${domain} is not a valid domain`);
  return name;
}

export function parseLink(text: string): string {
  if (text === '') throw new BerthError('empty string specified for links');
  if (text.split(':').length > 2) throw new BerthError(`bad format for links: ${text}`);
  return text;
}
