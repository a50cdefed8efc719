import { cut } from '../base/text.ts';
import { parseIp } from '../values/ip.ts';

export function isLoopback(hostname: string): boolean {
  const ip = parseIp(cut(hostname, '%')[0]);
  return ip ? (ip.bits === 32 ? ip.value >> 24n === 127n : ip.value === 1n) : hostname === 'localhost';
}
