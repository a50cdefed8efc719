import type { Environment } from '../../../../base/environment.ts';
import { BerthError } from '../../../../base/errors.ts';
import { cut } from '../../../../base/text.ts';
import { readTextFile } from '../../../../base/text-file.ts';

/** The value is left out of the error, since it may be a secret. */
export function checkVariable(text: string): string {
  if (!cut(text, '=')[0]) throw new BerthError('invalid environment variable: it has no name');
  return text;
}

export function checkLabel(text: string): string {
  const key = cut(text, '=')[0].replace(/^[ \t]+/, '');
  if (!key) throw new BerthError(`invalid label '${text}': empty name`);
  if (/[ \t]/.test(key)) throw new BerthError(`label '${key}' contains whitespaces`);
  return text;
}

function lookUp(env: Environment, name: string): string | undefined {
  return Object.hasOwn(env, name) ? env[name] : undefined;
}

/** A name alone takes its value from our environment. If it has none there, it stays alone, which unsets it. */
export function completeVariable(text: string, env: Environment): string {
  const value = text.includes('=') ? undefined : lookUp(env, text);
  return value === undefined ? text : `${text}=${value}`;
}

/** Reads an env file or a label file. Values are literal: quotes and "#" are part of them. */
export function readPairsFile(path: string, env: Environment = {}): string[] {
  return readTextFile(path)
    .split('\n')
    .flatMap((written, index) => {
      const line = written.replace(/\r$/, '').trimStart();
      if (line === '' || line.startsWith('#')) return [];
      const [name] = cut(line, '=');
      const fault = !name ? 'no variable name' : /[ \t]/.test(name) && `variable '${name}' contains whitespaces`;
      if (fault) throw new BerthError(`invalid env file (${path}): line ${index + 1}: ${fault}`);
      const pair = completeVariable(line, env);
      return pair.includes('=') ? [pair] : [];
    });
}

/** The last of each name, in the order in which the names first came. */
export function lastOfEachName(pairs: readonly string[]): string[] {
  return [...new Map(pairs.map((pair) => [cut(pair, '=')[0], pair])).values()];
}
