import { BerthError, withPrefix } from '../../../base/errors.ts';
import type { Int64 } from '../../../base/json.ts';
import { capitalize, cut, quote } from '../../../base/text.ts';
import type { FileTarget, ServicePort } from '../../../engine/types/swarm.ts';
import { parseInteger } from '../../../values/numbers.ts';
import { readFields } from '../../../values/pairs.ts';
import { parsePortRange, parsePublish } from '../../containers/request/parse/ports.ts';

/** Reads --publish: "[published:]target[/protocol]", ranges included, or "published=…,target=…,protocol=…,mode=…". */
export function parseServicePorts(text: string): ServicePort[] {
  if (!text.includes('=')) {
    return parsePublish(text).flatMap(({ port, HostIp, HostPort }) => {
      if (HostIp) throw new BerthError('hostip is not supported');
      const [target, Protocol = 'tcp'] = cut(port, '/');
      const { first, count } = parsePortRange(HostPort) ?? { first: 0, count: 1 };
      return Array.from({ length: count }, (_, offset) => ({
        Protocol,
        TargetPort: Number(target),
        PublishedPort: first + offset,
        PublishMode: 'ingress',
      }));
    });
  }
  const port: ServicePort = { Protocol: 'tcp', TargetPort: 0, PublishedPort: 0, PublishMode: 'ingress' };
  const number = (value: string, key: string): number =>
    Number(withPrefix(`invalid ${key} port`, () => parseInteger(value, { unsigned: true, bits: 16 })));
  const word = (value: string, key: string, allowed: string[]): string => {
    if (!allowed.includes(value))
      throw new BerthError(`invalid ${key} value '${value}': must be one of ${allowed.join(', ')}`);
    return value;
  };
  readFields(text.toLowerCase(), {
    protocol: (value, key) => Object.assign(port, { Protocol: word(value, key, ['tcp', 'udp', 'sctp']) }),
    mode: (value, key) => Object.assign(port, { PublishMode: word(value, key, ['ingress', 'host']) }),
    target: (value, key) => Object.assign(port, { TargetPort: number(value, key) }),
    published: (value, key) => Object.assign(port, { PublishedPort: number(value, key) }),
  });
  if (!port.TargetPort) throw new BerthError("missing mandatory field 'target'");
  return [port];
}

export interface DataGrant {
  source: string;
  file: FileTarget;
}

/** Reads --secret and --config: a name, or "source=…,target=…,uid=…,gid=…,mode=…". */
export function parseDataGrant(text: string): DataGrant {
  const grant = { source: text.includes('=') ? '' : text };
  const file: FileTarget = { Name: '', UID: '0', GID: '0', Mode: 0o444 };
  const source = (name: string): unknown => Object.assign(grant, { source: name });
  if (text.includes('=')) {
    readFields(text, {
      source,
      src: source,
      target: (Name) => Object.assign(file, { Name }),
      uid: (UID) => Object.assign(file, { UID }),
      gid: (GID) => Object.assign(file, { GID }),
      mode: (mode) =>
        Object.assign(file, { Mode: Number(parseInteger(mode, { goLiteral: true, unsigned: true, bits: 32 })) }),
    });
  }
  if (!grant.source) throw new BerthError('source is required');
  return { ...grant, file: { ...file, Name: file.Name || grant.source } };
}

export function parsePreference(text: string): { Spread: { SpreadDescriptor: string } } {
  const [strategy, SpreadDescriptor] = cut(text, '=');
  if (!strategy || SpreadDescriptor === undefined)
    throw new BerthError('placement preference must be of the format "<strategy>=<arg>"');
  if (strategy !== 'spread')
    throw new BerthError(`unsupported placement preference ${strategy} (only spread is supported)`);
  return { Spread: { SpreadDescriptor } };
}

export interface GenericResource {
  DiscreteResourceSpec?: { Kind: string; Value: Int64 };
}

export function parseGenericResource(text: string): GenericResource {
  const [, Kind, count = ''] = /^([^=]+)=(\d+)$/.exec(text) ?? [];
  if (!Kind) throw new BerthError(`invalid generic-resource format \`${text}\` expected \`name=count\``);
  return { DiscreteResourceSpec: { Kind, Value: parseInteger(count) } };
}

/** An empty value takes the credential spec away. */
export function parseCredentialSpec(text: string): { Config?: string; File?: string; Registry?: string } {
  const [scheme, value = ''] = cut(text, '://');
  if (text === '') return {};
  if (!['config', 'file', 'registry'].includes(scheme) || !text.includes('://')) {
    throw new BerthError(
      'invalid credential spec: value must be prefixed with "config://", "file://", or "registry://"',
    );
  }
  return { [capitalize(scheme)]: value };
}

export function parseRatio(text: string): number {
  const ratio = Number(text);
  if (text.trim() === '' || !Number.isFinite(ratio)) throw new BerthError(`${quote(text)} is not a number`);
  return ratio;
}
