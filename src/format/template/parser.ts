import { quote } from '../../base/text.ts';
import type { Value } from '../go/values.ts';
import type { Token } from './lexer.ts';
import { readNumber, unquote } from './literals.ts';
import type { Block, Command, Operand, Pipeline, Program, TemplateNode, Term } from './syntax.ts';
import { TokenReader } from './token-reader.ts';

const CONSTANTS = new Map<string, Value>([
  ['true', true],
  ['false', false],
  ['nil', null],
]);

export function parse(source: string, name: string, isFunction: (name: string) => boolean): Program {
  const parser = new Parser(new TokenReader(source, name), isFunction);
  return { name, source, main: parser.main(), definitions: parser.definitions };
}

function beginsOperand({ kind, text }: Token): boolean {
  return (
    ['field', 'variable', 'word', 'string', 'character', 'number'].includes(kind) || ['.', 'nil', '('].includes(text)
  );
}

function isBlank(nodes: readonly TemplateNode[]): boolean {
  return nodes.every((node) => node.kind === 'text' && node.text.trim() === '');
}

class Parser {
  readonly definitions = new Map<string, TemplateNode[]>();
  private variables = ['$'];
  private loops = 0;

  constructor(
    private readonly tokens: TokenReader,
    private readonly isFunction: (name: string) => boolean,
  ) {}

  main(): TemplateNode[] {
    const { nodes, ending } = this.list(true);
    return ending === 'EOF' ? nodes : this.tokens.refuse(`unexpected {{${ending}}}`);
  }

  /** Reads nodes up to {{end}}, {{else}}, the "else" of {{else if}}, or the end of the template. */
  private list(isTop = false): { nodes: TemplateNode[]; ending: 'end' | 'else' | 'EOF' } {
    const { tokens } = this;
    const nodes: TemplateNode[] = [];
    while (tokens.peek().kind !== 'end') {
      if (!['text', 'open'].includes(tokens.peek().kind)) tokens.refuseNext('input');
      const { kind, text } = tokens.next();
      if (kind === 'text') nodes.push({ kind, text });
      else if (tokens.accept('else')) {
        if (!['if', 'with'].includes(tokens.peek().text)) tokens.close('else');
        return { nodes, ending: 'else' };
      } else if (tokens.accept('end')) {
        tokens.close('end');
        return { nodes, ending: 'end' };
      } else if (isTop && tokens.accept('define')) this.definition();
      else nodes.push(tokens.nested(() => this.action()));
    }
    tokens.next();
    return isTop ? { nodes, ending: 'EOF' } : tokens.refuse('unexpected EOF');
  }

  private action(): TemplateNode {
    const { tokens } = this;
    for (const kind of ['if', 'with', 'range'] as const) if (tokens.accept(kind)) return this.block(kind);
    for (const kind of ['break', 'continue'] as const) {
      if (!tokens.accept(kind)) continue;
      tokens.close(`{{${kind}}}`);
      return this.loops > 0 ? { kind } : tokens.refuse(`{{${kind}}} outside {{range}}`);
    }
    for (const keyword of ['block', 'template'] as const) if (tokens.accept(keyword)) return this.invocation(keyword);
    return { kind: 'action', pipeline: this.pipeline('command') };
  }

  private block(kind: Block['kind']): Block {
    const { tokens } = this;
    const outerVariables = this.variables.length;
    const pipeline = this.pipeline(kind);
    if (kind === 'range') this.loops++;
    const { nodes: body, ending } = this.list();
    if (kind === 'range') this.loops--;
    let otherwise: TemplateNode[] = [];
    if (ending === 'else' && tokens.accept(kind)) otherwise = [tokens.nested(() => this.block(kind))];
    else if (ending === 'else') otherwise = this.listToEnd('expected end; found {{else}}');
    this.variables.length = outerVariables;
    return { kind, pipeline, body, otherwise };
  }

  private listToEnd(strayElse: string): TemplateNode[] {
    const { nodes, ending } = this.list();
    return ending === 'end' ? nodes : this.tokens.refuse(strayElse);
  }

  private definition(): void {
    const name = this.templateName('define clause');
    this.tokens.close('define clause');
    this.define(name, 'define clause');
  }

  /** A block defines a template and invokes it in the same place. */
  private invocation(keyword: 'block' | 'template'): TemplateNode {
    const context = `${keyword} clause`;
    const { at } = this.tokens.peek();
    const name = this.templateName(context);
    const isBare = keyword === 'template' && this.tokens.peek().kind === 'close';
    const pipeline = isBare ? undefined : this.pipeline(context);
    if (isBare) this.tokens.next();
    if (keyword === 'block') this.define(name, context);
    const text = `{{template ${quote(name)}${pipeline ? ` ${pipeline.text}` : ''}}}`;
    return { kind: 'template', name, pipeline, place: { at, text } };
  }

  private templateName(context: string): string {
    return this.tokens.peek().kind === 'string' ? this.unquoted(this.tokens.next()) : this.tokens.refuseNext(context);
  }

  private define(name: string, context: string): void {
    const { variables, loops } = this;
    [this.variables, this.loops] = [['$'], 0];
    const body = this.listToEnd(`unexpected {{else}} in ${context}`);
    [this.variables, this.loops] = [variables, loops];
    if (isBlank(this.definitions.get(name) ?? [])) this.definitions.set(name, body);
    else if (!isBlank(body)) this.tokens.refuse(`template: multiple definition of template ${quote(name)}`);
  }

  /** Reads a pipeline and its terminator, which is the end of the action or a closing parenthesis. */
  private pipeline(context: string, isGroup = false): Pipeline {
    const { tokens } = this;
    const { at } = tokens.peek();
    const { variables, reassigns } = this.declaration(context);
    const commands: Command[] = [];
    while (beginsOperand(tokens.peek())) commands.push(this.command());
    if (!isGroup) tokens.close(context);
    else if (!tokens.accept(')')) tokens.refuseNext(context);
    if (commands.length === 0) tokens.refuse(`missing value for ${context}`);
    const inert = commands.findIndex(
      ({ head }, stage) => stage > 0 && head.fields.length === 0 && ['constant', 'dot'].includes(head.term.kind),
    );
    if (inert > 0) tokens.refuse(`non executable command in pipeline stage ${inert + 1}`);
    const declared = variables.length > 0 ? `${variables.join(', ')} ${reassigns ? '=' : ':='} ` : '';
    return { variables, reassigns, commands, at, text: declared + commands.map(({ text }) => text).join(' | ') };
  }

  private declaration(context: string): Pick<Pipeline, 'variables' | 'reassigns'> {
    const { tokens } = this;
    const variables: string[] = [];
    let operator = ',';
    while (operator === ',' && tokens.peek().kind === 'variable' && [':=', '=', ','].includes(tokens.peek(1).text)) {
      const { text: name } = tokens.next();
      variables.push(name);
      this.variables.push(name);
      operator = tokens.next().text;
      if (operator !== ',') break;
      if (context !== 'range' || variables.length > 1) tokens.refuse(`too many declarations in ${context}`);
      if (!['variable', 'close'].includes(tokens.peek().kind)) tokens.refuse('range can only initialize variables');
    }
    return { variables, reassigns: operator === '=' };
  }

  private command(): Command {
    const { tokens } = this;
    const { at } = tokens.peek();
    const head = this.operand();
    const args: Operand[] = [];
    while (tokens.peek().afterSpace && beginsOperand(tokens.peek())) args.push(this.operand());
    const ends = tokens.peek().kind === 'close' || tokens.peek().text === ')' || tokens.accept('|');
    if (!ends) tokens.refuseNext('operand');
    return { head, args, at, text: [head, ...args].map(({ text }) => text).join(' ') };
  }

  private operand(): Operand {
    const { tokens } = this;
    const first = tokens.next();
    const term = this.term(first);
    const chained: Token[] = [];
    while (tokens.peek().kind === 'field' && !tokens.peek().afterSpace) chained.push(tokens.next());
    if (chained.length > 0 && (term.kind === 'constant' || first.text === '.'))
      tokens.refuse(`unexpected . after term ${quote(first.text)}`);
    const fields = (first.kind === 'field' ? [first, ...chained] : chained).map(({ text }) => text.slice(1));
    const text =
      (term.kind === 'group' ? `(${term.pipeline.text})` : first.text) + chained.map((field) => field.text).join('');
    // Go reports the position of a chain's second element.
    return { term, fields, at: (chained[0] ?? first).at, text };
  }

  private term(token: Token): Term {
    const { tokens } = this;
    const { kind, text } = token;
    if (kind === 'field' || text === '.') return { kind: 'dot' };
    if (kind === 'string') return { kind: 'constant', value: this.unquoted(token) };
    if (kind === 'character') {
      const [character, more] = this.unquoted(token);
      if (!character || more) return tokens.refuse(more ? `malformed character constant: ${text}` : 'invalid syntax');
      return { kind: 'constant', value: BigInt(character.codePointAt(0) ?? 0) };
    }
    if (kind === 'number') {
      const fault = /^[+-]?\d+$/.test(text) ? 'integer overflow' : 'illegal number syntax';
      return { kind: 'constant', value: readNumber(text) ?? tokens.refuse(`${fault}: ${quote(text)}`) };
    }
    if (kind === 'variable')
      return this.variables.includes(text) ? { kind, name: text } : tokens.refuse(`undefined variable ${quote(text)}`);
    if (CONSTANTS.has(text)) return { kind: 'constant', value: CONSTANTS.get(text) };
    if (text === '(')
      return { kind: 'group', pipeline: tokens.nested(() => this.pipeline('parenthesized pipeline', true)) };
    return this.isFunction(text)
      ? { kind: 'function', name: text }
      : tokens.refuse(`function ${quote(text)} not defined`);
  }

  private unquoted(token: Token): string {
    return unquote(token.text) ?? this.tokens.refuse('invalid syntax');
  }
}
