import type { Environment } from '../../../../base/environment.ts';
import { BerthError } from '../../../../base/errors.ts';
import { readTextFile } from '../../../../base/text-file.ts';
import { completeVariable } from './variables.ts';

const ESCAPES: Record<string, string> = { n: '\n', r: '\r', t: '\t', '"': '"', '\\': '\\', $: '$' };

export function readDotenvFile(path: string, env: Environment): string[] {
  return parseDotenv(readTextFile(path), path, env);
}

/**
 * Reads a .env file: `export`, comments, and quoted values that may span lines. Nothing is expanded.
 * It is ours because the dotenv package skips a line that it cannot read, and takes an unclosed quote for text.
 */
export function parseDotenv(written: string, name: string, env: Environment): string[] {
  const text = written.replace(/\r\n?/g, '\n');
  const pairs: string[] = [];
  let at = 0;
  const take = (pattern: RegExp): RegExpExecArray | undefined => {
    pattern.lastIndex = at;
    const match = pattern.exec(text) ?? undefined;
    if (match) at = pattern.lastIndex;
    return match;
  };
  const refuse = (fault: string): never => {
    throw new BerthError(`invalid dotenv file (${name}): line ${text.slice(0, at).split('\n').length}: ${fault}`);
  };
  const readValue = (): string => {
    if (!/["'`]/.test(text[at] ?? '')) return (take(/[^\n]*/y)?.[0] ?? '').replace(/[ \t]#.*/s, '').trim();
    const [, double, single, backticked] =
      take(/"([^"\\]*(?:\\.[^"\\]*)*)"|'([^']*)'|`([^`]*)`/sy) ?? refuse('the quote is never closed');
    return double?.replace(/\\(.)/gs, (whole, letter) => ESCAPES[letter] ?? whole) ?? single ?? backticked ?? '';
  };

  while (at < text.length) {
    if (take(/\s+|#[^\n]*/y)) continue;
    const [, key = ''] = take(/(?:export[ \t]+)?([^\s=#"'`]+)/y) ?? refuse('expected a variable name');
    const pair = take(/[ \t]*=(?:[ \t]+(?=["'`]))?/y) ? `${key}=${readValue()}` : completeVariable(key, env);
    if (!take(/[ \t]*(?:#[^\n]*)?(?:\n|$)/y)) refuse(`expected ${key}=VALUE and nothing after it`);
    if (pair.includes('=')) pairs.push(pair);
  }
  return pairs;
}
