import type { Value } from '../go/values.ts';
import { Evaluation, type RenderOptions } from './evaluate.ts';
import { functions } from './functions.ts';
import { type Program, parse } from './parser.ts';

/** A Go text/template with docker's functions. The constructor throws on bad syntax. */
export class Template {
  private readonly program: Program;

  constructor(private readonly source: string) {
    this.program = parse(source, (name) => Object.hasOwn(functions, name));
  }

  render(data: Value, options: RenderOptions = {}): string {
    return new Evaluation(this.source, this.program, options.functions ?? functions, options.strictKeys ?? false).run(
      data,
    );
  }
}
