import type { Value } from '../go/values.ts';
import { Evaluation, type RenderOptions } from './evaluate.ts';
import { type Functions, functions } from './functions.ts';
import { parse } from './parser.ts';
import type { Program } from './syntax.ts';

export interface TemplateOptions {
  name?: string;
  /** Functions in addition to Go's and docker's. */
  functions?: Functions;
}

/** A Go text/template with docker's functions. The constructor throws on bad syntax. */
export class Template {
  private readonly program: Program;
  private readonly functions: Functions;

  constructor(source: string, options: TemplateOptions = {}) {
    this.functions = options.functions ? { ...functions, ...options.functions } : functions;
    this.program = parse(source, options.name ?? '', (name) => Object.hasOwn(this.functions, name));
  }

  render(data: Value, options: RenderOptions = {}): string {
    return new Evaluation(this.program, options.functions ?? this.functions, options.strictKeys ?? false).run(data);
  }
}
