import { BerthError } from '../../base/errors.ts';
import { quote } from '../../base/text.ts';

export type TokenKind =
  'text' | 'open' | 'close' | 'field' | 'variable' | 'word' | 'string' | 'character' | 'number' | 'symbol' | 'end';

export interface Token {
  kind: TokenKind;
  text: string;
  /** Its offset in the template. */
  at: number;
  afterSpace: boolean;
}

export class TemplateSyntaxError extends BerthError {
  constructor(source: string, at: number, fault: string) {
    super(`template: :${source.slice(0, at).split('\n').length}: ${fault}`);
  }
}

const KINDS: TokenKind[] = ['close', 'string', 'character', 'number', 'field', 'variable', 'word', 'symbol'];
const NAME = String.raw`[\p{L}\p{N}_]`;
const ACTION_TOKEN = [
  String.raw`(\}\}|(?<=\s)-\}\})`,
  String.raw`("(?:[^"\\\n]|\\.)*"|\x60[^\x60]*\x60)`,
  String.raw`('(?:[^'\\\n]|\\.)*')`,
  String.raw`([+-]?\.?\d(?:[eEpP][+-]|[\w.])*)`,
  String.raw`(\.${NAME}+)`,
  String.raw`(\$${NAME}*)`,
  `(${NAME}+)`,
  '(:=|[=|(),.])',
].join('|');

/** Unicode classes are slow to compile, and nearly every template is ASCII. */
function actionPattern(source: string): RegExp {
  return /^[\0-~]*$/.test(source)
    ? new RegExp(ACTION_TOKEN.replaceAll(NAME, '\\w'), 'y')
    : new RegExp(ACTION_TOKEN, 'yu');
}

/** Splits a template into text and the tokens of its actions. Comments are dropped and trim marks applied. */
export function lex(source: string): Token[] {
  const pattern = actionPattern(source);
  const tokens: Token[] = [];
  let at = 0;
  let trimsNext = false;
  const refuse = (fault: string): never => {
    throw new TemplateSyntaxError(source, at, fault);
  };

  const readComment = (): void => {
    const end = source.indexOf('*/', at + 2);
    if (end < 0) refuse('unclosed comment');
    const close = /^(\s-)?\}\}/.exec(source.slice(end + 2, end + 6)) ?? refuse('comment ends before closing delimiter');
    trimsNext = close[1] !== undefined;
    at = end + 2 + close[0].length;
  };

  const readAction = (): void => {
    tokens.push({ kind: 'open', text: '{{', at, afterSpace: false });
    for (let kind: TokenKind | undefined; kind !== 'close'; ) {
      const start = at;
      while (/[ \t\r\n]/.test(source[at] ?? '')) at++;
      pattern.lastIndex = at;
      const match = pattern.exec(source) ?? refuse(describeStray(source[at]));
      kind = KINDS[match.indexOf(match[0], 1) - 1] ?? 'symbol';
      tokens.push({ kind, text: match[0], at, afterSpace: at > start });
      trimsNext = match[0] === '-}}';
      at = pattern.lastIndex;
    }
  };

  while (at < source.length) {
    const found = source.indexOf('{{', at);
    const open = found < 0 ? source.length : found;
    const trimsPrevious = /^\{\{-\s/.test(source.slice(open, open + 4));
    let text = source.slice(at, open);
    if (trimsNext) text = text.trimStart();
    if (trimsPrevious) text = text.trimEnd();
    if (text) tokens.push({ kind: 'text', text, at, afterSpace: false });
    if (found < 0) break;
    at = open + (trimsPrevious ? 4 : 2);
    if (source.startsWith('/*', at)) readComment();
    else readAction();
  }
  tokens.push({ kind: 'end', text: 'EOF', at: source.length, afterSpace: false });
  return tokens;
}

function describeStray(character: string | undefined): string {
  if (character === undefined) return 'unclosed action';
  if (character === '"') return 'unterminated quoted string';
  if (character === '`') return 'unterminated raw quoted string';
  if (character === "'") return 'unterminated character constant';
  return `unexpected ${quote(character)} in operand`;
}
