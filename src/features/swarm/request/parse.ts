import { BerthError, withPrefix } from '../../../base/errors.ts';
import { cut } from '../../../base/text.ts';
import type {
  CredentialSpec,
  FileTarget,
  PlacementPreference,
  ServicePort,
} from '../../../engine/types/service-spec.ts';
import { parseRecord } from '../../../values/csv.ts';
import { NumberError, parseDecimal, parseInteger, parseIntegerField } from '../../../values/numbers.ts';
import { parsePortRange, parsePublish } from '../../containers/request/parse/ports.ts';

/** Parses --publish: "[published:]target[/protocol]", ranges included, or "published=…,target=…,protocol=…,mode=…". */
export function parseServicePorts(text: string): ServicePort[] {
  if (/\w=\w/.test(text)) return [parsePortFields(text)];
  if (text.includes('=')) throw new BerthError(`invalid containerPort: ${text}`);
  return parsePublish(text).flatMap(({ port, HostIp, HostPort }) => {
    if (HostIp) throw new BerthError('hostip is not supported');
    const [target, Protocol] = cut(port, '/');
    const { first, count } = parsePortRange(HostPort) ?? { first: 0, count: 1 };
    return Array.from(
      { length: count },
      (_, offset): ServicePort => ({
        Protocol,
        TargetPort: Number(target),
        PublishedPort: first + offset,
        PublishMode: 'ingress',
      }),
    );
  });
}

function parsePortFields(text: string): ServicePort {
  const port: ServicePort = { Protocol: 'tcp', TargetPort: 0, PublishedPort: 0, PublishMode: 'ingress' };
  for (const field of parseRecord(text)) {
    const [key, value] = cut(field.toLowerCase(), '=');
    if (!key || value === undefined) throw new BerthError(`invalid field: ${field}`);
    if (key === 'protocol') port.Protocol = checkProtocol(value);
    else if (key === 'mode') port.PublishMode = checkPublishMode(value);
    else if (key === 'target') port.TargetPort = parsePortNumber(value, key);
    else if (key === 'published') port.PublishedPort = parsePortNumber(value, key);
    else throw new BerthError(`invalid field key: ${key}`);
  }
  if (!port.TargetPort) throw new BerthError("missing mandatory field 'target'");
  return port;
}

function checkProtocol(text: string): string {
  if (!['tcp', 'udp', 'sctp'].includes(text)) throw new BerthError(`invalid protocol value '${text}'`);
  return text;
}

function checkPublishMode(text: string): string {
  if (!['ingress', 'host'].includes(text))
    throw new BerthError(`invalid publish mode value (${text}): must be either 'ingress' or 'host'`);
  return text;
}

function parsePortNumber(text: string, side: string): number {
  const explain = (fault: string): string => `invalid ${side} port (${text}): value must be an integer: ${fault}`;
  return Number(parseIntegerField(text, explain, { unsigned: true, bits: 16 }));
}

export interface DataGrant {
  source: string;
  file: FileTarget;
}

/** Parses --secret and --config: a name, or "source=…,target=…,uid=…,gid=…,mode=…". */
export function parseDataGrant(text: string, kind: 'secret' | 'config'): DataGrant {
  const fields = parseRecord(text);
  const file: FileTarget = { Name: '', UID: '0', GID: '0', Mode: 0o444 };
  let source = '';
  for (const field of fields.length === 1 && !text.includes('=') ? [`source=${fields[0]}`] : fields) {
    const [written, value] = cut(field, '=');
    if (!written || value === undefined) throw new BerthError(`invalid field '${field}' must be a key=value pair`);
    const key = written.toLowerCase();
    if (key === 'source' || key === 'src') source = value;
    else if (key === 'target') file.Name = value;
    else if (key === 'uid') file.UID = value;
    else if (key === 'gid') file.GID = value;
    else if (key === 'mode') file.Mode = withPrefix('invalid mode specified', () => parseFileMode(value));
    else throw new BerthError(`invalid field in ${kind} request: ${written}`);
  }
  if (!source) throw new BerthError('source is required');
  return { source, file: { ...file, Name: file.Name || source } };
}

function parseFileMode(text: string): number {
  return Number(parseInteger(text, { goLiteral: true, unsigned: true, bits: 32 }));
}

export function parsePreference(text: string): PlacementPreference {
  const [strategy, SpreadDescriptor] = cut(text, '=');
  if (!strategy || SpreadDescriptor === undefined)
    throw new BerthError('placement preference must be of the format "<strategy>=<arg>"');
  if (strategy !== 'spread')
    throw new BerthError(`unsupported placement preference ${strategy} (only spread is supported)`);
  return { Spread: { SpreadDescriptor } };
}

/** An empty value removes the credential spec. At this point `Config` is still a name, not an ID. */
export function parseCredentialSpec(text: string): CredentialSpec | null {
  if (text === '') return null;
  const [, scheme, name] = /^(\w+):\/\/(.*)$/s.exec(text) ?? [];
  if (scheme === 'config') return { Config: name };
  if (scheme === 'file') return { File: name };
  if (scheme === 'registry') return { Registry: name };
  throw new BerthError('invalid credential spec: value must be prefixed with "config://", "file://", or "registry://"');
}

/** The engine keeps a ratio as a 32-bit float. */
export function parseRatio(text: string): number {
  const ratio = parseDecimal(text);
  if (!Number.isFinite(Math.fround(ratio))) throw new NumberError('Float', text, 'value out of range');
  return ratio;
}
