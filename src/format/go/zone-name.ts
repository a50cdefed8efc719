import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';

let names: Map<number, string> | undefined;
let zoneVariable: string | undefined;

/** Records the value of the TZ variable, which Date uses but does not expose. */
export function setLocalZone(variable: string | undefined): void {
  zoneVariable = variable;
  names = undefined;
}

/** The local zone's abbreviation (CET, JST) at an offset in minutes. JavaScript knows only the offset. */
export function localZoneName(offset: number): string | undefined {
  names ??= readNames();
  return names.get(offset) ?? (offset === 0 ? 'UTC' : undefined);
}

/** A zone file ends with a line of current rules, such as "CET-1CEST,M3.5.0,M10.5.0/3". Its offsets count westwards. */
function readNames(): Map<number, string> {
  const path =
    zoneVariable === undefined ? '/etc/localtime' : resolve('/usr/share/zoneinfo', zoneVariable.replace(/^:/, ''));
  let rules: string;
  try {
    rules = readFileSync(path, 'latin1').trimEnd().split('\n').at(-1) ?? '';
  } catch {
    return new Map();
  }
  const found = new Map<number, string>();
  let offset = 0;
  for (const [, name = '', sign, hours, minutes] of rules
    .split(',')[0]
    ?.matchAll(/(<[^>]+>|[A-Za-z]{3,})(?:([+-]?)(\d+)(?::(\d+))?)?/g) ?? []) {
    offset = hours === undefined ? offset + 60 : (sign === '-' ? 1 : -1) * (Number(hours) * 60 + Number(minutes ?? 0));
    found.set(offset, name.replace(/[<>]/g, ''));
  }
  return found;
}
