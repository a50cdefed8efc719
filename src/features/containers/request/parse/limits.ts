import { BerthError } from '../../../../base/errors.ts';
import { type Int64, toInt64 } from '../../../../base/json.ts';
import { cut } from '../../../../base/text.ts';
import type { RestartPolicy, Ulimit } from '../../../../engine/types/container.ts';
import { parseBytes } from '../../../../values/bytes.ts';
import { parseInteger, parseIntegerField, withoutDigitSeparators } from '../../../../values/numbers.ts';

export const ULIMIT_NAMES =
  'core cpu data fsize locks memlock msgqueue nice nofile nproc rss rtprio rttime sigpending stack'.split(' ');

/** Parses "name=soft[:hard]". */
export function parseUlimit(text: string): Ulimit {
  const [Name, values] = cut(text, '=');
  if (values === undefined) throw new BerthError(`invalid ulimit argument: ${text}`);
  if (!ULIMIT_NAMES.includes(Name)) throw new BerthError(`invalid ulimit type: ${Name}`);
  const [soft = '', hard = soft, more] = values.split(':');
  if (more !== undefined)
    throw new BerthError(`too many limit value arguments - ${values}, can only have up to two, \`soft[:hard]\``);
  const [Hard, Soft] = [parseInteger(hard), parseInteger(soft)];
  if (Hard !== -1 && (Soft === -1 || Soft > Hard)) {
    const found = Soft === -1 ? `soft: -1 (unlimited), hard: ${Hard}` : `${Soft} > ${Hard}`;
    throw new BerthError(`ulimit soft limit must be less than or equal to hard limit: ${found}`);
  }
  return { Name, Hard, Soft };
}

export function formatUlimit({ Name, Soft, Hard }: Ulimit): string {
  return `${Name}=${Soft}${Hard === Soft ? '' : `:${Hard}`}`;
}

/** Keeps the last limit for each name, and sorts the result by name. */
export function mergeUlimits(limits: readonly Ulimit[]): Ulimit[] {
  return [...new Map(limits.map((limit) => [limit.Name, limit])).values()].sort((a, b) => (a.Name < b.Name ? -1 : 1));
}

/** Parses a number of CPUs, such as "1.5" or "1/4", exactly. The result is in billionths of a CPU. */
export function parseCpus(text: string): Int64 {
  const [, sign, whole = '', fraction = '', exponent = '0', divisor = '1'] =
    /^([+-]?)(\d*)(?:(?:\.(\d*))?(?:e([+-]?\d{1,3}))?|\/(\d+))$/i.exec(withoutDigitSeparators(text)) ?? [];
  if (whole + fraction === '' || BigInt(divisor) === 0n)
    throw new BerthError(`failed to parse ${text} as a rational number`);
  const power = 9 + Number(exponent) - fraction.length;
  const numerator = BigInt(whole + fraction) * 10n ** BigInt(Math.max(power, 0));
  const denominator = BigInt(divisor) * 10n ** BigInt(Math.max(-power, 0));
  if (numerator % denominator !== 0n) throw new BerthError('value is too precise');
  if (numerator / denominator >= 2n ** 63n) throw new BerthError('value is out of range');
  return toInt64((sign === '-' ? -numerator : numerator) / denominator);
}

export function parseSwap(text: string): Int64 {
  return text === '-1' ? -1 : parseBytes(text);
}

/** The shortest text that parseBytes reads as this size. */
export function formatBytes(bytes: Int64): string {
  let amount = BigInt(bytes);
  let unit = 0;
  for (; amount > 0n && amount % 1024n === 0n && unit < 4; unit++) amount /= 1024n;
  return `${amount}${['', 'k', 'm', 'g', 't'][unit]}`;
}

export function parseRestartPolicy(text: string): RestartPolicy {
  const [Name, retries] = cut(text, ':');
  if (!Name && retries !== undefined)
    throw new BerthError('invalid restart policy format: no policy provided before colon');
  const explain = (): string => 'invalid restart policy format: maximum retry count must be an integer';
  return { Name, MaximumRetryCount: retries ? parseIntegerField(retries, explain) : 0 };
}

const IPC_SYSCTLS = /^kernel\.(msgmax|msgmnb|msgmni|sem|shmall|shmmax|shmmni|shm_rmid_forced)$/;

/** Only settings that belong to a namespace can differ per container. */
export function parseSysctl(text: string): string {
  const [name, value] = cut(text, '=');
  if (value === undefined || !(IPC_SYSCTLS.test(name) || /^(net|fs\.mqueue)\./.test(name)))
    throw new BerthError(`sysctl '${text}' is not allowed`);
  return text;
}

/** Converts names such as "net_admin" to CAP_NET_ADMIN. The result is sorted and has no duplicates. */
export function normalizeCapabilities(names: readonly string[]): string[] {
  const normalized = names.map((name) =>
    name
      .trim()
      .toUpperCase()
      .replace(/^(?!CAP_|ALL$|RESET$)/, 'CAP_'),
  );
  return [...new Set(normalized)].sort();
}
