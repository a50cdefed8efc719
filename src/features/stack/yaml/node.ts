import { BerthError } from '../../../base/errors.ts';
import type { Scalar } from './scalars.ts';

/** The keys and list positions that lead to a value. */
export type Path = readonly (string | number)[];

export interface YamlLocation {
  file: string;
  line: number;
  path: Path;
}

/** A value in a file, with its aliases and merge keys expanded. */
export interface YamlNode extends YamlLocation {
  value: Scalar | YamlNode[] | Map<string, YamlNode>;
  /** Variables were substituted into this string, so it may represent a number or a boolean. */
  isInterpolated?: boolean;
}

/** A value without its location. */
export type Data = Scalar | Data[] | Map<string, Data>;

export class LocatedError extends BerthError {
  constructor({ file, line }: Omit<YamlLocation, 'path'>, message: string) {
    super(`${file}:${line}: ${message}`);
  }
}

export function keyOf({ path }: YamlLocation): string {
  return path.join('.') || '(root)';
}

/** Formats a warning about a location. `predicate` continues a sentence that begins with the key. */
export function warningAt(place: YamlLocation, predicate: string): string {
  return `${place.file}:${place.line}: ${keyOf(place)} ${predicate}`;
}

/** `predicate` continues a sentence that begins with the key: "must be a list". */
export function refuse(place: YamlLocation, predicate: string): never {
  throw new LocatedError(place, `${keyOf(place)} ${predicate}`);
}

/** Runs a step, and adds this location to its error unless the error already has a more precise one. */
export function withLocation<T>(place: YamlLocation, step: () => T): T {
  try {
    return step();
  } catch (error) {
    if (!(error instanceof BerthError) || error instanceof LocatedError) throw error;
    throw new LocatedError(place, `${keyOf(place)}: ${error.message}`);
  }
}

export function entriesOf(node: YamlNode | undefined): Map<string, YamlNode> {
  return node?.value instanceof Map ? node.value : new Map();
}

export function itemsOf({ value }: YamlNode): YamlNode[] {
  return Array.isArray(value) ? value : [];
}

/** Returns the node at a path, or the deepest node on that path that exists. */
export function follow(node: YamlNode, [step, ...rest]: Path): YamlNode {
  const child = typeof step === 'number' ? itemsOf(node)[step] : step !== undefined && entriesOf(node).get(step);
  return child ? follow(child, rest) : node;
}
