import { BerthError } from '../../base/errors.ts';
import { quote } from '../../base/text.ts';
import { formatIp, parseIp } from '../../values/ip.ts';

export interface PortPair {
  /** 0 lets the system choose a free port. */
  local: number;
  remote: number;
}

export interface ListenAddress {
  ip: string;
  /** `localhost` includes ::1 only on a machine that has IPv6. */
  isOptional: boolean;
}

const HIGHEST_PORT = 65535;

/** Parses kubectl's forms: "80", "8080:80", ":80" and "0:80". */
export function parsePortPairs(texts: readonly string[]): PortPair[] {
  const pairs = texts.map(parsePortPair);
  const twice = pairs.find(({ local }, at) => local > 0 && pairs.findIndex((other) => other.local === local) < at);
  if (twice) throw new BerthError(`the local port ${twice.local} is given twice`);
  return pairs;
}

function parsePortPair(text: string): PortPair {
  const invalid = (reason: string): BerthError => new BerthError(`invalid port ${quote(text)}: ${reason}`);
  if (/\/(udp|sctp)$/i.test(text)) throw invalid('only TCP can be forwarded');
  if (/^.*[.:\]].*:\d*:\d+$|^[\d.a-z]+:\d*:\d+$/.test(text))
    throw invalid('give the address to listen on with --address');
  const [, localText, remoteText] = /^(?:(\d*):)?(\d+)(?:\/tcp)?$/.exec(text) ?? [];
  if (remoteText === undefined) throw invalid('expected PORT, LOCAL:REMOTE or :REMOTE');
  const [local, remote] = [Number(localText ?? remoteText), Number(remoteText)];
  if (remote === 0 || Math.max(local, remote) > HIGHEST_PORT) throw invalid(`ports go from 1 to ${HIGHEST_PORT}`);
  return { local, remote };
}

/** An empty value is an error, because the system would take it to mean every address. */
export function parseAddresses(values: readonly string[]): ListenAddress[] {
  const addresses = (values.length > 0 ? values : ['127.0.0.1']).flatMap((value) =>
    value.split(',').flatMap(parseAddress),
  );
  return addresses.filter(({ ip }, at) => addresses.findIndex((other) => other.ip === ip) === at);
}

function parseAddress(text: string): ListenAddress[] {
  if (text === '') throw new BerthError('--address has an empty value; is a shell variable unset?');
  if (text === 'localhost')
    return [
      { ip: '127.0.0.1', isOptional: false },
      { ip: '::1', isOptional: true },
    ];
  const ip = parseIp(text.replace(/^\[(.*)\]$/, '$1'));
  if (!ip) throw new BerthError(`invalid --address ${quote(text)}: expected an IP address or localhost`);
  return [{ ip: formatIp(ip), isOptional: false }];
}
