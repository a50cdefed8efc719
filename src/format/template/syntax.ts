import type { Value } from '../go/values.ts';

/** The position for an error, and the expression that the error quotes, with Go's spacing. */
export interface Place {
  at: number;
  text: string;
}

export type Term =
  | { kind: 'constant'; value: Value }
  | { kind: 'dot' }
  | { kind: 'variable' | 'function'; name: string }
  | { kind: 'group'; pipeline: Pipeline };

/** A term and the fields read from it: `$x.A.B`. */
export interface Operand extends Place {
  term: Term;
  fields: string[];
}

export interface Command extends Place {
  head: Operand;
  args: Operand[];
}

export interface Pipeline extends Place {
  variables: string[];
  /** True for "=", and false for ":=". */
  reassigns: boolean;
  commands: Command[];
}

export interface Block {
  kind: 'if' | 'with' | 'range';
  pipeline: Pipeline;
  body: Node[];
  otherwise: Node[];
}

export type Node =
  | { kind: 'text'; text: string }
  | { kind: 'action'; pipeline: Pipeline }
  | Block
  | { kind: 'template'; name: string; pipeline?: Pipeline; place: Place }
  | { kind: 'break' | 'continue' };

export interface Program {
  /** Error messages begin with the name. It is empty for nearly all of docker's templates. */
  name: string;
  source: string;
  main: Node[];
  definitions: Map<string, Node[]>;
}
