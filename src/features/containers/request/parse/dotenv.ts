import type { Environment } from '../../../../base/environment.ts';
import { BerthError } from '../../../../base/errors.ts';
import { readTextFile } from '../../../../base/text-file.ts';
import { completeVariable } from './variables.ts';

const UNCLOSED = 'the quote is never closed';
const AMBIGUOUS =
  'in A:B=C, the name could be A or A:B. Write A=B=C for the first, or use --env-file for a name that has a colon';
const LINE_END = /[ \t]*(?:#[^\n]*)?(?:\n|$)/y;
/** What Compose allows in a name. */
const NAME = /^[\p{L}\p{N}_.[\]-]+$/u;
const ESCAPES: Record<string, string> = { n: '\n', r: '\r', t: '\t', '"': '"', '\\': '\\', $: '$' };

export function readDotenvFile(path: string, env: Environment): string[] {
  return parseDotenv(readTextFile(path), path, env);
}

/**
 * Parses a .env file. It supports NAME=VALUE, NAME: VALUE, `export`, comments, and quoted values that span lines.
 * Unlike Compose, it does not expand variables. We do not use the dotenv package, because it skips lines that it cannot
 * parse and treats an unclosed quote as text.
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
  // A single pattern for the whole value would overflow the stack on a few million escapes.
  const readEscaped = (): string => {
    let end = at + 1;
    while (end < text.length && text[end] !== '"') end += text[end] === '\\' ? 2 : 1;
    if (end >= text.length) refuse(UNCLOSED);
    const value = text.slice(at + 1, end);
    at = end + 1;
    return value.replace(/\\(.)/gs, (whole, letter) => ESCAPES[letter] ?? whole);
  };
  // A backslash escapes a single quote, as in Compose, unless that quote can end the value, as in 'C:\'.
  const readLiteral = (): string => {
    let end = text.indexOf("'", at + 1);
    while (end >= 0 && text[end - 1] === '\\' && !endsLine(text, end + 1)) end = text.indexOf("'", end + 1);
    if (end < 0) refuse(UNCLOSED);
    const value = text.slice(at + 1, end);
    at = end + 1;
    return value.replaceAll("\\'", "'");
  };
  const readValue = (): string => {
    if (text[at] === '"') return readEscaped();
    if (text[at] === "'") return readLiteral();
    if (text[at] === '`') return (take(/`[^`]*`/y) ?? refuse(UNCLOSED))[0].slice(1, -1);
    return (take(/[^\n]*/y)?.[0] ?? '').replace(/[ \t]#.*/s, '').trim();
  };

  // An error never quotes the line, because any part of a line that cannot be read may be a secret.
  while (at < text.length) {
    if (take(/\s+|#[^\n]*/y)) continue;
    const [, key = ''] = take(/(?:export[ \t]+)?([^\s=:#"'`]+)/y) ?? refuse('expected a variable name');
    if (take(/:[\w.:-]+=/y)) refuse(AMBIGUOUS);
    const hasValue = take(/[ \t]*[=:](?:[ \t]+(?=["'`]))?/y);
    const pair = hasValue ? `${key}=${readValue()}` : completeVariable(key, env);
    if (hasValue && !take(LINE_END)) refuse(`expected nothing but a comment after the quoted value of ${key}`);
    if (!hasValue && !((NAME.test(key) || pair !== key) && take(LINE_END)))
      refuse('expected NAME=VALUE, NAME: VALUE, or a name alone');
    if (pair.includes('=')) pairs.push(pair);
  }
  return pairs;
}

function endsLine(text: string, at: number): boolean {
  LINE_END.lastIndex = at;
  return LINE_END.test(text);
}
