import { BerthError } from '../../../../base/errors.ts';
import { cut, quote } from '../../../../base/text.ts';
import type { EndpointSettings } from '../../../../engine/types/container.ts';
import { parseIp } from '../../../../values/ip.ts';
import { parseInteger } from '../../../../values/numbers.ts';
import { joinFields, mapToPairs, readFields } from '../../../../values/pairs.ts';

export interface Attachment {
  target: string;
  endpoint: EndpointSettings;
}

/** Reads --network: a name, or fields such as "name=front,alias=web". Those are folded to lower case, as in docker. */
export function parseAttachment(text: string): Attachment {
  if (!/\w=\w/.test(text)) return { target: text, endpoint: {} };
  let target = '';
  const endpoint: EndpointSettings = {};
  const set = (part: EndpointSettings): unknown => Object.assign(endpoint, part);
  const address = (part: EndpointSettings['IPAMConfig']): unknown =>
    set({ IPAMConfig: { ...endpoint.IPAMConfig, ...part } });
  readFields(
    text
      .toLowerCase()
      .replace(/ *([,=]) */g, '$1')
      .trim(),
    {
      name: (name) => {
        target = name;
      },
      alias: (alias) => set({ Aliases: [...(endpoint.Aliases ?? []), alias] }),
      ip: (IPv4Address) => address({ IPv4Address }),
      ip6: (IPv6Address) => address({ IPv6Address }),
      'link-local-ip': (ip) => address({ LinkLocalIPs: [...(endpoint.IPAMConfig?.LinkLocalIPs ?? []), ip] }),
      'mac-address': (mac) => set({ MacAddress: mac && checkMacAddress(mac) }),
      'driver-opt': (pair) => set({ DriverOpts: { ...endpoint.DriverOpts, ...parseDriverOption(pair) } }),
      'gw-priority': (priority) => set({ GwPriority: parseInteger(priority) }),
    },
  );
  if (!target) throw new BerthError('network name/id is not specified');
  return { target, endpoint };
}

export function parseDriverOption(pair: string): Record<string, string> {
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

/** Reads "name:address" or "name=address" into the engine's "name:address". */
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
