import type { Environment } from '../../../../base/environment.ts';
import { BerthError } from '../../../../base/errors.ts';
import { readTextFile } from '../../../../base/text-file.ts';
import { completeVariable } from './variables.ts';

const UNCLOSED = 'the quote is never closed';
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
  // One pattern for the whole value would overflow the stack on a few million escapes.
  const readEscaped = (): string => {
    let end = at + 1;
    while (end < text.length && text[end] !== '"') end += text[end] === '\\' ? 2 : 1;
    if (end >= text.length) refuse(UNCLOSED);
    const value = text.slice(at + 1, end);
    at = end + 1;
    return value.replace(/\\(.)/gs, (whole, letter) => ESCAPES[letter] ?? whole);
  };
  const readValue = (): string => {
    if (text[at] === '"') return readEscaped();
    if (/['`]/.test(text[at] ?? '')) return (take(/'[^']*'|`[^`]*`/y) ?? refuse(UNCLOSED))[0].slice(1, -1);
    return (take(/[^\n]*/y)?.[0] ?? '').replace(/[ \t]#.*/s, '').trim();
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
