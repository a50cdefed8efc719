import { BerthError } from '../../base/errors.ts';
import { limits } from '../../base/limits.ts';
import { quote } from '../../base/text.ts';
import { show } from '../go/print.ts';
import {
  dereference,
  GoMap,
  isTrue,
  type Method,
  Pointer,
  Slice,
  Struct,
  typeName,
  underlying,
  type Value,
  ValueError,
} from '../go/values.ts';
import type { Functions } from './functions.ts';
import type { Node, Operand, Pipeline, Program } from './parser.ts';

export interface RenderOptions {
  functions?: Functions;
  /** A missing map key is an error rather than "<no value>". */
  strictKeys?: boolean;
}

export class TemplateRunError extends BerthError {
  constructor(
    message: string,
    /** What the template had written before it failed. */
    readonly partialOutput: string,
  ) {
    super(message);
  }
}

type Jump = 'break' | 'continue' | undefined;

/** One run of a template over one value. */
export class Evaluation {
  private output = '';
  private variables: { name: string; value: Value }[] = [];
  private depth = 0;
  /** The operand being worked on, which an error points at. */
  private place: Pick<Operand, 'at' | 'end'> = { at: 0, end: 0 };
  private steps = 0;

  constructor(
    private readonly source: string,
    private readonly program: Program,
    private readonly functions: Functions,
    private readonly strictKeys: boolean,
  ) {}

  run(data: Value): string {
    try {
      this.invoke(this.program.main, data);
      return this.output;
    } catch (error) {
      // A RangeError is a string or a stack that outgrew what the runtime allows.
      if (!(error instanceof ValueError || error instanceof RangeError)) throw error;
      const { at, end } = this.place;
      const lines = this.source.slice(0, at).split('\n');
      const where = `template: :${lines.length}:${lines.at(-1)?.length}: executing "" at <${this.source.slice(at, end)}>`;
      throw new TemplateRunError(`${where}: ${error.message}`, this.output);
    }
  }

  private invoke(nodes: readonly Node[], data: Value): void {
    if (++this.depth > limits.templateDepth)
      throw new ValueError(`exceeded maximum template depth (${limits.templateDepth})`);
    const outer = this.variables;
    this.variables = [{ name: '$', value: data }];
    this.list(nodes, data);
    this.variables = outer;
    this.depth--;
  }

  private list(nodes: readonly Node[], dot: Value): Jump {
    if (++this.steps > limits.templateSteps)
      throw new ValueError(`exceeded the limit of ${limits.templateSteps} steps`);
    for (const node of nodes) {
      const jump = this.node(node, dot);
      if (jump) return jump;
    }
    return undefined;
  }

  private node(node: Node, dot: Value): Jump {
    switch (node.kind) {
      case 'text':
        this.output += node.text;
        return undefined;
      case 'action': {
        const value = this.bound(node.pipeline, dot);
        if (node.pipeline.variables.length === 0) this.output += printable(value);
        return undefined;
      }
      case 'template': {
        const body = this.program.definitions.get(node.name);
        if (!body) throw new ValueError(`template ${quote(node.name)} not defined`);
        this.invoke(body, node.pipeline && this.bound(node.pipeline, dot));
        return undefined;
      }
      case 'break':
      case 'continue':
        return node.kind;
      default: {
        const outerVariables = this.variables.length;
        const jump = node.kind === 'range' ? this.range(node, dot) : this.branch(node, dot);
        this.variables.length = outerVariables;
        return jump;
      }
    }
  }

  private branch({ kind, pipeline, body, otherwise }: Extract<Node, { body: Node[] }>, dot: Value): Jump {
    const value = this.bound(pipeline, dot);
    return isTrue(value) ? this.list(body, kind === 'with' ? value : dot) : this.list(otherwise, dot);
  }

  private range({ pipeline, body, otherwise }: Extract<Node, { body: Node[] }>, dot: Value): Jump {
    const collection = this.bound(pipeline, dot);
    const outerVariables = this.variables.length;
    let isEmpty = true;
    for (const [key, item] of elements(collection)) {
      isEmpty = false;
      pipeline.variables.forEach((name, at) => {
        this.variable(name).value = at === pipeline.variables.length - 1 ? item : key;
      });
      const jump = this.list(body, item);
      this.variables.length = outerVariables;
      if (jump === 'break') break;
    }
    return isEmpty ? this.list(otherwise, dot) : undefined;
  }

  /** The value of a pipeline, after binding it to the pipeline's variables. */
  private bound(pipeline: Pipeline, dot: Value): Value {
    let piped: Value[] = [];
    for (const [head, ...operands] of pipeline.commands)
      piped = [this.command(head, operands, piped, dot) ?? undefined];
    const [value] = piped;
    for (const name of pipeline.variables) {
      if (pipeline.reassigns) this.variable(name).value = value;
      else this.variables.push({ name, value });
    }
    return value;
  }

  private variable(name: string): { value: Value } {
    const variable = this.variables.findLast((candidate) => candidate.name === name);
    if (!variable) throw new ValueError(`undefined variable: ${name}`);
    return variable;
  }

  private command(head: Operand, operands: readonly Operand[], piped: readonly Value[], dot: Value): Value {
    const { term, fields } = head;
    const isCall = term.kind === 'function' && fields.length === 0;
    const args: Value[] = [];
    for (const operand of operands) {
      const value = operand.term.kind === 'constant' ? operand.term.value : this.command(operand, [], [], dot);
      if (isCall && (term.name === 'and' || term.name === 'or') && isTrue(value) === (term.name === 'or')) return value;
      args.push(value);
    }
    args.push(...piped);
    this.place = head;
    if (isCall) return this.call(term.name, args);
    if (fields.length === 0 && args.length > 0) throw new ValueError("can't give argument to non-function");
    let value = this.term(head, dot);
    this.place = head;
    for (const [at, name] of fields.entries()) value = this.member(value, name, at === fields.length - 1 ? args : []);
    return value;
  }

  private term({ term }: Operand, dot: Value): Value {
    if (term.kind === 'dot') return dot;
    if (term.kind === 'group') return this.bound(term.pipeline, dot);
    if (term.kind !== 'constant')
      return term.kind === 'variable' ? this.variable(term.name).value : this.call(term.name, []);
    if (term.value === null) throw new ValueError('nil is not a command');
    return term.value;
  }

  private call(name: string, args: Value[]): Value {
    const { needs, variadic, call } = this.functions[name] as Functions[string];
    if (args.length < needs || (args.length > needs && !variadic))
      throw wrongCount(name, `${variadic ? 'at least ' : ''}${needs}`, args);
    try {
      return call(...args);
    } catch (error) {
      throw error instanceof ValueError ? new ValueError(`error calling ${name}: ${error.message}`) : error;
    }
  }

  private member(receiver: Value, name: string, args: Value[]): Value {
    if (receiver === undefined && !this.strictKeys) return undefined;
    const target = dereference(receiver);
    if (target === null || target === undefined) {
      throw new ValueError(
        `nil pointer evaluating ${receiver instanceof Pointer ? receiver.type : 'interface {}'}.${name}`,
      );
    }
    const method = methodOf(target, name);
    if (method && method.length !== args.length) throw wrongCount(name, String(method.length), args);
    if (method) return method(...args);
    const field = target instanceof Struct ? target.field(name) : undefined;
    if (!field && !(target instanceof GoMap))
      throw new ValueError(`can't evaluate field ${name} in type ${typeName(receiver)}`);
    if (args.length > 0) throw new ValueError(`${name} is not a method but has arguments`);
    if (!(target instanceof GoMap)) return field?.get();
    if (this.strictKeys && !target.entries.has(name)) throw new ValueError(`map has no entry for key ${quote(name)}`);
    return target.entries.get(name);
  }
}

function wrongCount(name: string, wanted: string, args: readonly Value[]): ValueError {
  return new ValueError(`wrong number of args for ${name}: want ${wanted} got ${args.length}`);
}

function methodOf(target: Value, name: string): Method | undefined {
  const methods = typeof target === 'object' && target && 'traits' in target ? target.traits.methods : undefined;
  return methods && Object.hasOwn(methods, name) ? methods[name] : undefined;
}

function printable(value: Value): string {
  return value === undefined ? '<no value>' : show(dereference(value));
}

function* elements(value: Value): Generator<[key: Value, item: Value]> {
  const collection = underlying(dereference(value));
  if (collection instanceof Slice) for (const [at, item] of collection.items.entries()) yield [BigInt(at), item];
  else if (collection instanceof GoMap)
    for (const [key, item] of collection.sorted()) yield [collection.traits.wrapKey?.(key) ?? key, item];
  else if (typeof collection === 'bigint') for (let at = 0n; at < collection; at++) yield [at, at];
  else if (collection !== undefined) throw new ValueError(`range can't iterate over ${show(collection)}`);
}
