import type { Value } from '../go/values.ts';

/** The position for an error, and the expression that the error quotes, with Go's spacing. */
export interface SourcePosition {
  at: number;
  text: string;
}

export type Term =
  | { kind: 'constant'; value: Value }
  | { kind: 'dot' }
  | { kind: 'variable' | 'function'; name: string }
  | { kind: 'group'; pipeline: Pipeline };

/** A term and the fields read from it: `$x.A.B`. */
export interface Operand extends SourcePosition {
  term: Term;
  fields: string[];
}

export interface Command extends SourcePosition {
  head: Operand;
  args: Operand[];
}

export interface Pipeline extends SourcePosition {
  variables: string[];
  /** True for "=", and false for ":=". */
  reassigns: boolean;
  commands: Command[];
}

export interface Block {
  kind: 'if' | 'with' | 'range';
  pipeline: Pipeline;
  body: TemplateNode[];
  otherwise: TemplateNode[];
}

export type TemplateNode =
  | { kind: 'text'; text: string }
  | { kind: 'action'; pipeline: Pipeline }
  | Block
  | { kind: 'template'; name: string; pipeline?: Pipeline; place: SourcePosition }
  | { kind: 'break' | 'continue' };

export interface Program {
  /** Error messages begin with the name. It is empty for nearly all of docker's templates. */
  name: string;
  source: string;
  main: TemplateNode[];
  definitions: Map<string, TemplateNode[]>;
}
