import { Time } from '../../../format/go/time.ts';
import type { Data } from './node.ts';
import { resolvePlain, type Scalar, textOf } from './scalars.ts';

/**
 * Writes YAML exactly as docker does, because scripts compare its output. The `yaml` package quotes and wraps
 * differently.
 */

const LONGEST_KEY_BYTES = 128;

/** Text that YAML 1.1 would read as a boolean or as a number in base 60. */
const OLD_NON_TEXT = /^([yYnN]|[Yy]es|YES|[Nn]o|NO|[Oo]n|ON|[Oo]ff|OFF|[+-]?\d[\d_]*(:[0-5]?\d)+(\.[\d_]*)?)$/;
const LOOKS_LIKE_SYNTAX = /^([ #,[\]{}&*!|>'"%@`]|[?:-]( |$)|---|\.\.\.)|:( |$)| #| $/;
const NEEDS_ESCAPE = /[^\t\n -~\xa0-\ud7ff\ue000-\ufffd]|[\u2028\u2029\ufeff]/u;
const ESCAPED = new RegExp(`${NEEDS_ESCAPE.source}|[\\t\\n"\\\\]`, 'gu');
const ESCAPE_LETTERS = new Map(
  [...'\0\x07\b\t\n\v\f\r\x1b"\\\x85\u2028\u2029'].map((c, at) => [c, '0abtnvfre"\\NLP'[at]]),
);

export function writeYaml(data: Data): string {
  return `${block(data, '')}\n`;
}

/** The first line is not indented, because it may follow a dash. */
function block(data: Data, margin: string): string {
  const inner = `${margin}  `;
  if (Array.isArray(data)) return data.map((item) => `- ${block(item, inner)}`).join(`\n${margin}`) || '[]';
  if (data instanceof Map)
    return [...data].map(([key, value]) => entry(key, value, margin)).join(`\n${margin}`) || '{}';
  return scalar(data, margin);
}

function entry(key: string, value: Data, margin: string): string {
  const inner = `${margin}  `;
  if (/[\n\r\x85\u2028\u2029]/.test(key) || Buffer.byteLength(key) > LONGEST_KEY_BYTES)
    return `? ${scalar(key, inner)}\n${margin}: ${block(value, inner)}`;
  const isNested = value instanceof Map ? value.size > 0 : Array.isArray(value) && value.length > 0;
  return `${scalar(key, inner)}:${isNested ? `\n${inner}` : ' '}${block(value, inner)}`;
}

function scalar(value: Scalar, margin: string): string {
  if (value instanceof Time) return value.format('2006-01-02T15:04:05.999999999Z07:00');
  if (typeof value !== 'string') return value === null ? 'null' : textOf(value);
  if (NEEDS_ESCAPE.test(value)) return doubleQuoted(value);
  if (value.includes('\n')) return / (\n|$)/.test(value) ? doubleQuoted(value) : literal(value, margin);
  if (value.includes('\t') || resolvePlain(value) !== value || OLD_NON_TEXT.test(value)) return doubleQuoted(value);
  return LOOKS_LIKE_SYNTAX.test(value) ? `'${value.replaceAll("'", "''")}'` : value;
}

function literal(text: string, margin: string): string {
  const indentation = /^[ \n]/.test(text) ? '2' : '';
  const ending = /(^|\n)\n$/.test(text) ? '+' : text.endsWith('\n') ? '' : '-';
  // In docker's output, a line break at the start of the text also ends the header's line.
  const body = (text.startsWith('\n') ? text : `\n${text}`).replace(/\n$/, '');
  return `|${indentation}${ending}${body.replace(/\n(?=.)/g, `\n${margin}`)}`;
}

function doubleQuoted(text: string): string {
  return `"${text.replace(ESCAPED, (character) => `\\${ESCAPE_LETTERS.get(character) ?? hexadecimal(character)}`)}"`;
}

function hexadecimal(character: string): string {
  const point = character.codePointAt(0) ?? 0;
  const [letter, digits] = point <= 0xff ? ['x', 2] : point <= 0xffff ? ['u', 4] : ['U', 8];
  return letter + point.toString(16).toUpperCase().padStart(digits, '0');
}
