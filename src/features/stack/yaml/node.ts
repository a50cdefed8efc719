import { BerthError } from '../../../base/errors.ts';
import type { Scalar } from './scalars.ts';

/** The keys and list positions that lead to a value. */
export type Path = readonly (string | number)[];

export interface Place {
  file: string;
  line: number;
  path: Path;
}

/** A value in a file, with its aliases and merge keys expanded. */
export interface Node extends Place {
  value: Scalar | Node[] | Map<string, Node>;
  /** Variables were substituted into this string, so it may represent a number or a boolean. */
  isInterpolated?: boolean;
}

/** A value without its location. */
export type Data = Scalar | Data[] | Map<string, Data>;

export class PlacedError extends BerthError {
  constructor({ file, line }: Omit<Place, 'path'>, message: string) {
    super(`${file}:${line}: ${message}`);
  }
}

export function keyOf({ path }: Place): string {
  return path.join('.') || '(root)';
}

/** Formats a warning about a location. `predicate` continues a sentence that begins with the key. */
export function remark(place: Place, predicate: string): string {
  return `${place.file}:${place.line}: ${keyOf(place)} ${predicate}`;
}

/** `predicate` continues a sentence that begins with the key: "must be a list". */
export function refuse(place: Place, predicate: string): never {
  throw new PlacedError(place, `${keyOf(place)} ${predicate}`);
}

/** Runs a step, and adds this location to its error unless the error already has a more precise one. */
export function blaming<T>(place: Place, step: () => T): T {
  try {
    return step();
  } catch (error) {
    if (!(error instanceof BerthError) || error instanceof PlacedError) throw error;
    throw new PlacedError(place, `${keyOf(place)}: ${error.message}`);
  }
}

export function entriesOf(node: Node | undefined): Map<string, Node> {
  return node?.value instanceof Map ? node.value : new Map();
}

export function itemsOf({ value }: Node): Node[] {
  return Array.isArray(value) ? value : [];
}

/** Returns the node at a path, or the deepest node on that path that exists. */
export function follow(node: Node, [step, ...rest]: Path): Node {
  const child = typeof step === 'number' ? itemsOf(node)[step] : step !== undefined && entriesOf(node).get(step);
  return child ? follow(child, rest) : node;
}
