import { limits } from '../../base/limits.ts';
import { quote } from '../../base/text.ts';
import type { Value } from '../go/values.ts';
import { lex, TemplateSyntaxError, type Token } from './lexer.ts';
import { readNumber, unquote } from './literals.ts';

export type Term =
  | { kind: 'constant'; value: Value }
  | { kind: 'dot' }
  | { kind: 'variable' | 'function'; name: string }
  | { kind: 'group'; pipeline: Pipeline };

/** A term and the fields read from it: `$x.A.B`. `at` and `end` place it in the template, for errors. */
export interface Operand {
  term: Term;
  fields: string[];
  at: number;
  end: number;
}

export interface Pipeline {
  variables: string[];
  /** "=" rather than ":=". */
  reassigns: boolean;
  commands: [Operand, ...Operand[]][];
}

export type Node =
  | { kind: 'text'; text: string }
  | { kind: 'action'; pipeline: Pipeline }
  | { kind: 'if' | 'with' | 'range'; pipeline: Pipeline; body: Node[]; otherwise: Node[] }
  | { kind: 'template'; name: string; pipeline?: Pipeline }
  | { kind: 'break' | 'continue' };

export interface Program {
  main: Node[];
  definitions: Map<string, Node[]>;
}

const CONSTANTS = new Map<string, Value>([
  ['true', true],
  ['false', false],
  ['nil', null],
]);

export function parse(source: string, isFunction: (name: string) => boolean): Program {
  return new Parser(source, isFunction).program();
}

class Parser {
  private readonly tokens: Token[];
  private readonly definitions = new Map<string, Node[]>();
  private position = 0;
  private variables = ['$'];
  private loops = 0;
  private depth = 0;

  constructor(
    private readonly source: string,
    private readonly isFunction: (name: string) => boolean,
  ) {
    this.tokens = lex(source);
  }

  program(): Program {
    const { nodes, ending } = this.list();
    if (ending !== 'EOF') this.refuse(`unexpected {{${ending}}}`);
    return { main: nodes, definitions: this.definitions };
  }

  /** Reads nodes up to {{end}}, the word "else", or the end of the template. */
  private list(): { nodes: Node[]; ending: string } {
    const nodes: Node[] = [];
    for (let token = this.next(); token.kind !== 'end'; token = this.next()) {
      if (token.kind === 'text') nodes.push({ kind: 'text', text: token.text });
      else if (this.accept('else')) return { nodes, ending: 'else' };
      else if (this.accept('end')) {
        this.close('end');
        return { nodes, ending: 'end' };
      } else nodes.push(...this.nested(() => this.action()));
    }
    return { nodes, ending: 'EOF' };
  }

  private listToEnd(): Node[] {
    const { nodes, ending } = this.list();
    if (ending !== 'end') this.refuse(ending === 'EOF' ? 'unexpected EOF' : 'expected end; found {{else}}');
    return nodes;
  }

  private action(): Node[] {
    for (const kind of ['if', 'with', 'range'] as const) if (this.accept(kind)) return [this.control(kind)];
    for (const kind of ['break', 'continue'] as const) {
      if (!this.accept(kind)) continue;
      if (this.loops === 0) this.refuse(`{{${kind}}} outside {{range}}`);
      this.close(kind);
      return [{ kind }];
    }
    for (const keyword of ['define', 'block', 'template']) if (this.accept(keyword)) return this.named(keyword);
    return [{ kind: 'action', pipeline: this.closedPipeline('command') }];
  }

  private control(kind: 'if' | 'with' | 'range'): Node {
    const outerVariables = this.variables.length;
    const pipeline = this.closedPipeline(kind);
    if (kind === 'range') this.loops++;
    const { nodes: body, ending } = this.list();
    if (kind === 'range') this.loops--;
    if (ending === 'EOF') this.refuse('unexpected EOF');
    let otherwise: Node[] = [];
    if (ending === 'else' && kind !== 'range' && this.accept(kind)) otherwise = [this.nested(() => this.control(kind))];
    else if (ending === 'else') {
      this.close('else');
      otherwise = this.listToEnd();
    }
    this.variables.length = outerVariables;
    return { kind, pipeline, body, otherwise };
  }

  private named(keyword: string): Node[] {
    const token = this.next();
    if (token.kind !== 'string') this.refuse(`unexpected ${quote(token.text)} in ${keyword} clause`);
    const name = this.text(token);
    const pipeline = keyword === 'define' || this.peek().kind === 'close' ? undefined : this.pipeline(keyword);
    this.close(keyword);
    if (keyword !== 'template') {
      const { variables, loops } = this;
      [this.variables, this.loops] = [['$'], 0];
      this.definitions.set(name, this.listToEnd());
      [this.variables, this.loops] = [variables, loops];
    }
    return keyword === 'define' ? [] : [{ kind: 'template', name, pipeline }];
  }

  private closedPipeline(context: string): Pipeline {
    const pipeline = this.pipeline(context);
    this.close(context);
    return pipeline;
  }

  private pipeline(context: string): Pipeline {
    const pipeline: Pipeline = { ...this.declaration(context), commands: [] };
    do {
      const operands: Operand[] = [];
      while (this.peek().kind !== 'close' && !['|', ')'].includes(this.peek().text)) {
        if (operands.length > 0 && !this.peek().afterSpace)
          this.refuse(`unexpected ${quote(this.peek().text)} in operand`);
        operands.push(this.operand());
      }
      const [head, ...rest] = operands;
      if (!head && pipeline.commands.length > 0 && this.peek().text !== '|') break;
      if (!head) this.refuse(`missing value for ${context}`);
      if (pipeline.commands.length > 0 && head.fields.length === 0 && ['constant', 'dot'].includes(head.term.kind)) {
        this.refuse(`non executable command in pipeline stage ${pipeline.commands.length + 1}`);
      }
      pipeline.commands.push([head, ...rest]);
    } while (this.accept('|'));
    return pipeline;
  }

  private declaration(context: string): Omit<Pipeline, 'commands'> {
    const count = this.peek(1).text === ',' && this.peek(2).kind === 'variable' ? 2 : 1;
    const operator = this.peek(2 * count - 1).text;
    if (this.peek().kind !== 'variable' || (operator !== ':=' && operator !== '='))
      return { variables: [], reassigns: false };
    if (count === 2 && context !== 'range') this.refuse(`too many declarations in ${context}`);
    const variables = [this.peek().text, this.peek(2).text].slice(0, count);
    this.position += 2 * count;
    this.variables.push(...variables);
    return { variables, reassigns: operator === '=' };
  }

  private operand(): Operand {
    const { at, kind, text } = this.peek();
    const term: Term = kind === 'field' ? { kind: 'dot' } : this.term(this.next());
    const fields = kind === 'field' ? [this.next().text.slice(1)] : [];
    while (this.peek().kind === 'field' && !this.peek().afterSpace) fields.push(this.next().text.slice(1));
    if (fields.length > 0 && (term.kind === 'constant' || text === '.'))
      this.refuse(`unexpected . after term ${quote(text)}`);
    const last = this.peek(-1);
    return { term, fields, at, end: last.at + last.text.length };
  }

  private term(token: Token): Term {
    const { kind, text } = token;
    if (kind === 'string') return { kind: 'constant', value: this.text(token) };
    if (kind === 'character') {
      const [character, more] = this.text(token);
      if (!character || more) this.refuse(`malformed character constant: ${text}`);
      return { kind: 'constant', value: BigInt(character.codePointAt(0) ?? 0) };
    }
    if (kind === 'number')
      return { kind: 'constant', value: readNumber(text) ?? this.refuse(`bad number syntax: ${quote(text)}`) };
    if (kind === 'variable')
      return this.variables.includes(text) ? { kind, name: text } : this.refuse(`undefined variable ${quote(text)}`);
    if (kind === 'word' && CONSTANTS.has(text)) return { kind: 'constant', value: CONSTANTS.get(text) };
    if (kind === 'word')
      return this.isFunction(text)
        ? { kind: 'function', name: text }
        : this.refuse(`function ${quote(text)} not defined`);
    if (text === '.') return { kind: 'dot' };
    if (text !== '(') this.refuse(`unexpected ${quote(text)} in operand`);
    const pipeline = this.nested(() => this.pipeline('parenthesized pipeline'));
    return this.accept(')') ? { kind: 'group', pipeline } : this.refuse('unclosed left paren');
  }

  private text(token: Token): string {
    return unquote(token.text) ?? this.refuse(`invalid syntax in ${token.text}`);
  }

  private nested<T>(read: () => T): T {
    if (++this.depth > limits.templateDepth)
      this.refuse(`nested deeper than the limit of ${limits.templateDepth} levels`);
    const result = read();
    this.depth--;
    return result;
  }

  private peek(ahead = 0): Token {
    return this.tokens[Math.min(this.position + ahead, this.tokens.length - 1)] as Token;
  }

  private next(): Token {
    const token = this.peek();
    this.position++;
    return token;
  }

  private accept(text: string): boolean {
    const matches = this.peek().text === text && this.peek().kind !== 'text';
    if (matches) this.position++;
    return matches;
  }

  private close(context: string): void {
    const token = this.next();
    if (token.kind !== 'close') this.refuse(`unexpected ${quote(token.text)} in ${context}`);
  }

  private refuse(fault: string): never {
    throw new TemplateSyntaxError(this.source, this.peek(-1).at, fault);
  }
}
