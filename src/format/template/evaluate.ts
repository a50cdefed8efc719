import { BerthError } from '../../base/errors.ts';
import { describeLimit, limits } from '../../base/limits.ts';
import { quote } from '../../base/text.ts';
import { show } from '../go/print.ts';
import { type Callable, dereference, isTrue, type ParameterType, type Value, ValueError } from '../go/values.ts';
import type { Functions } from './functions.ts';
import { elementsOf, fieldOf, type Held, methodOf, unboxed } from './members.ts';
import { checkCount, constantAs, valueAs } from './parameters.ts';
import type { Block, Command, Operand, Pipeline, Program, SourcePosition, TemplateNode } from './syntax.ts';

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

/** What a function or a method is called with: the operands after it, then the value piped into it, if any. */
interface Arguments {
  operands: readonly Operand[];
  piped: readonly Value[];
}

const NO_ARGUMENTS: Arguments = { operands: [], piped: [] };

/** Stops a template that would otherwise keep doubling a string until memory runs out. */
function checkLength(length: number): void {
  if (length > limits.templateTextBytes)
    throw new ValueError(`its text exceeded ${describeLimit(limits.templateTextBytes)}`);
}

/** One run of a template over one value. */
export class Evaluation {
  private output = '';
  private variables: { name: string; value: Held }[] = [];
  private depth = 0;
  private steps = 0;
  /** The expression that was started last. Go's errors point there, even if it has finished. */
  private place: SourcePosition = { at: 0, text: '' };
  private running: string;

  constructor(
    private readonly program: Program,
    private readonly functions: Functions,
    private readonly strictKeys: boolean,
  ) {
    this.running = program.name;
  }

  run(data: Value): string {
    const { name, source, main } = this.program;
    try {
      this.invoke(name, main, data);
      return this.output;
    } catch (error) {
      // A RangeError means that a string or the stack exceeded the runtime's limit.
      if (!(error instanceof ValueError || error instanceof RangeError)) throw error;
      const lines = source.slice(0, this.place.at).split('\n');
      const where = `${name}:${lines.length}:${Buffer.byteLength(lines.at(-1) ?? '')}`;
      const message = `template: ${where}: executing ${quote(this.running)} at <${this.place.text}>: ${error.message}`;
      throw new TemplateRunError(message, this.output);
    }
  }

  private invoke(name: string, nodes: readonly TemplateNode[], data: Value): void {
    if (++this.depth > limits.templateDepth)
      throw new ValueError(`exceeded maximum template depth (${limits.templateDepth})`);
    const { variables, running } = this;
    [this.variables, this.running] = [[{ name: '$', value: data }], name];
    this.list(nodes, data);
    [this.variables, this.running] = [variables, running];
    this.depth--;
  }

  private list(nodes: readonly TemplateNode[], dot: Held): Jump {
    if (++this.steps > limits.templateSteps)
      throw new ValueError(`exceeded the limit of ${limits.templateSteps} steps`);
    for (const node of nodes) {
      const jump = this.node(node, dot);
      if (jump) return jump;
    }
    return undefined;
  }

  private write(text: string): undefined {
    checkLength(this.output.length + text.length);
    this.output += text;
  }

  private node(node: TemplateNode, dot: Held): Jump {
    switch (node.kind) {
      case 'text':
        return this.write(node.text);
      case 'action': {
        const value = this.pipeline(node.pipeline, dot);
        if (node.pipeline.variables.length > 0) return undefined;
        return this.write(value === undefined ? '<no value>' : show(dereference(value)));
      }
      case 'template': {
        this.place = node.place;
        const body = this.program.definitions.get(node.name);
        if (!body) throw new ValueError(`template ${quote(node.name)} not defined`);
        this.invoke(node.name, body, node.pipeline && this.pipeline(node.pipeline, dot));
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

  private branch({ kind, pipeline, body, otherwise }: Block, dot: Held): Jump {
    const value = this.pipeline(pipeline, dot);
    return isTrue(value) ? this.list(body, kind === 'with' ? value : dot) : this.list(otherwise, dot);
  }

  private range({ pipeline, body, otherwise }: Block, dot: Held): Jump {
    const collection = this.pipeline(pipeline, dot);
    const outerVariables = this.variables.length;
    let isEmpty = true;
    for (const [key, item] of elementsOf(collection, pipeline.variables.length)) {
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
  private pipeline(pipeline: Pipeline, dot: Held): Value {
    this.place = pipeline;
    let piped: Value[] = [];
    for (const command of pipeline.commands) piped = [unboxed(this.command(command, piped, dot)) ?? undefined];
    const [value] = piped;
    for (const name of pipeline.variables) {
      if (pipeline.reassigns) this.variable(name).value = value;
      else this.variables.push({ name, value });
    }
    return value;
  }

  private variable(name: string): { value: Held } {
    const variable = this.variables.findLast((candidate) => candidate.name === name);
    if (!variable) throw new ValueError(`undefined variable: ${name}`);
    return variable;
  }

  private command(command: Command, piped: readonly Value[], dot: Held): Held {
    const { head, args: operands } = command;
    const { term, fields } = head;
    if (fields.length > 0 || term.kind === 'function') return this.operand(head, dot, { operands, piped }, command);
    if (term.kind !== 'group') this.place = head;
    if (operands.length + piped.length > 0)
      throw new ValueError(
        `can't give argument to non-function ${term.kind === 'group' ? term.pipeline.text : head.text}`,
      );
    if (term.kind === 'constant' && term.value === null) throw new ValueError('nil is not a command');
    return this.operand(head, dot);
  }

  /** `args` are passed to the last element of the operand's chain. `command` is quoted in a function's own error. */
  private operand(operand: Operand, dot: Held, args = NO_ARGUMENTS, command: SourcePosition = operand): Held {
    const { term, fields } = operand;
    this.place = operand;
    let value: Held = dot;
    if (term.kind === 'constant') value = term.value;
    else if (term.kind === 'group') value = this.pipeline(term.pipeline, dot);
    else if (term.kind === 'variable') value = this.variable(term.name).value;
    else if (term.kind === 'function')
      value = this.call(
        term.name,
        this.functions[term.name] as Callable,
        fields.length > 0 ? NO_ARGUMENTS : args,
        dot,
        command,
      );
    for (const [at, name] of fields.entries()) {
      const given = at === fields.length - 1 ? args : NO_ARGUMENTS;
      const method = methodOf(value, name);
      const hasArgs = given.operands.length + given.piped.length > 0;
      value = method ? this.call(name, method, given, dot, operand) : fieldOf(value, name, hasArgs, this.strictKeys);
    }
    return value;
  }

  private call(
    name: string,
    callable: Callable,
    { operands, piped }: Arguments,
    dot: Held,
    place: SourcePosition,
  ): Value {
    checkCount(name, callable, operands.length, piped.length > 0);
    const values: Value[] = [];
    const nextType = (): ParameterType => callable.params[values.length] ?? callable.rest ?? 'any';
    for (const operand of operands) {
      const value = this.argument(operand, nextType(), dot);
      if (callable.stopsAt?.(value)) return value;
      values.push(value);
    }
    for (const value of piped) values.push(valueAs(nextType(), value));
    try {
      const result = callable.call(...values);
      if (typeof result === 'string') checkLength(result.length);
      return result;
    } catch (error) {
      this.place = place;
      throw error instanceof ValueError ? new ValueError(`error calling ${name}: ${error.message}`) : error;
    }
  }

  private argument(operand: Operand, type: ParameterType, dot: Held): Value {
    const value = unboxed(this.operand(operand, dot));
    return operand.term.kind === 'constant' ? constantAs(type, value, operand.text) : valueAs(type, value);
  }
}
