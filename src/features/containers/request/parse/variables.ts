import type { Environment } from '../../../../base/environment.ts';
import { BerthError, errorCode, prefixed } from '../../../../base/errors.ts';
import { cut } from '../../../../base/text.ts';
import { readTextFile } from '../../../../base/text-file.ts';
import { SensitiveValueError } from '../../../../flags/flag.ts';

/** Hides a variable's value in error messages, because it may be a secret. */
function maskValue(pair: string): string {
  return pair.replace(/=.+/s, '=***');
}

export function checkVariable(text: string): string {
  if (cut(text, '=')[0]) return text;
  throw new SensitiveValueError(`invalid environment variable: ${maskValue(text)}`, maskValue(text));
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

/**
 * A name with no value takes its value from our environment. If it is not set there, the bare name unsets the variable.
 */
export function completeVariable(text: string, env: Environment): string {
  const value = text.includes('=') ? undefined : lookUp(env, text);
  return value === undefined ? text : `${text}=${value}`;
}

/** Reads an env file or a label file. Values are literal: quotes and "#" are part of them. */
export function readPairsFile(path: string, env: Environment = {}): string[] {
  const invalid = `invalid env file (${path})`;
  let text: string;
  try {
    text = readTextFile(path);
  } catch (error) {
    throw error instanceof BerthError && errorCode(error.cause) === 'EISDIR' ? prefixed(invalid, error) : error;
  }
  const pairs: string[] = [];
  for (const [written] of text.matchAll(/\S[^\n]*/g)) {
    const line = written.replace(/\r$/, '');
    if (line.startsWith('#')) continue;
    const [name] = cut(line, '=');
    if (!name) throw new BerthError(`${invalid}: no variable name on line '${maskValue(line)}'`);
    if (/[ \t]/.test(name)) throw new BerthError(`${invalid}: variable '${name}' contains whitespaces`);
    const pair = completeVariable(line, env);
    if (pair.includes('=')) pairs.push(pair);
  }
  return pairs;
}

export function readEnvFiles(paths: readonly string[], env: Environment): string[] {
  return readFilesOf('--env-file', paths, env);
}

export function readLabelFiles(paths: readonly string[]): string[] {
  return readFilesOf('--label-file', paths);
}

/** An error names the flag on a separate line, because scripts match the first line. */
function readFilesOf(flag: string, paths: readonly string[], env?: Environment): string[] {
  try {
    return paths.flatMap((path) => readPairsFile(path, env));
  } catch (error) {
    if (!(error instanceof BerthError)) throw error;
    throw new BerthError(`${error.message}\nThe file was given with ${flag}.`, { cause: error });
  }
}

/** Keeps the last value for each name, in the order in which the names first appeared. */
export function lastOfEachName(pairs: readonly string[]): string[] {
  return [...new Map(pairs.map((pair) => [cut(pair, '=')[0], pair])).values()];
}
