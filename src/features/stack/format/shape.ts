import type { Environment } from '../../../base/environment.ts';
import { blaming, type Data, type Node, refuse, remark } from '../yaml/node.ts';

/** The format is a table of shapes. Each knows how one kind of value is checked and read, merged, and printed. */

export interface Notices {
  /** For what docker warns of too. */
  warn(message: string): void;
  /** For what docker passes over in silence. Only a terminal shows it. */
  hint(message: string): void;
}

/** What the meaning of a file depends on. */
export interface Reading {
  /** The 8 of version 3.8. */
  minor: number;
  /** Where relative paths start. */
  directory: string;
  env: Environment;
  notices: Notices;
}

export interface Reader<T> {
  /** What it takes, as errors name that: "string", "list". */
  kinds: readonly string[];
  accepts(node: Node, reading: Reading): boolean;
  /** Only for a node that it accepts. */
  read(node: Node, reading: Reading): T;
  /** The minor version that brought it. */
  since?: number;
}

export interface Shape<T> extends Reader<T> {
  /** What holds when a later file gives a value too. */
  merge(base: T, override: T): T;
  print(value: T): Data;
  /** Such a value says nothing, so its key is not printed. */
  isBlank(value: T): boolean;
  /** What becomes of the value when a later file has the record that holds it, but not its key. */
  carryOver?(base: T): T;
}

export type ValueOf<S> = S extends Reader<infer T> ? T : never;

export function read<T>(reader: Reader<T>, node: Node, reading: Reading): T {
  if (!reader.accepts(node, reading)) {
    const { kinds } = reader;
    refuse(node, `must be a ${[kinds.slice(0, -1).join(', '), kinds.at(-1)].filter(Boolean).join(' or ')}`);
  }
  return blaming(node, () => reader.read(node, reading));
}

export function since<R extends Reader<unknown>>(minor: number, reader: R): R {
  return { ...reader, since: minor };
}

export function requireVersion(node: Node, minor: number | undefined, reading: Reading, predicate: string): void {
  if (minor && reading.minor < minor) refuse(node, `${predicate} (it needs version 3.${minor} or later)`);
}

export function converted<From, To>(
  reader: Reader<From>,
  convert: (value: From, node: Node, reading: Reading) => To,
): Reader<To> {
  const { kinds, accepts } = reader;
  return { kinds, accepts, read: (node, reading) => convert(reader.read(node, reading), node, reading) };
}

/** A shape whose values are completed, or checked as a whole, once they are read. */
export function refined<T>(shape: Shape<T>, refine: (value: T, node: Node, reading: Reading) => T): Shape<T> {
  return { ...shape, ...converted(shape, refine) };
}

/** Several ways to write one value. The first that accepts a node reads it. */
export function either<T>(...readers: Reader<T>[]): Reader<T> {
  return {
    kinds: readers.flatMap(({ kinds }) => kinds),
    accepts: (node, reading) => readers.some((reader) => reader.accepts(node, reading)),
    read(node, reading) {
      const reader = readers.find((candidate) => candidate.accepts(node, reading)) ?? refuse(node, 'is not valid');
      requireVersion(node, reader.since, reading, `must not be a ${reader.kinds[0]}`);
      return reader.read(node, reading);
    },
  };
}

/** A shape that may also be written as the short form says. */
export function withShortForm<T>(short: Reader<NoInfer<T>>, shape: Shape<T>): Shape<T> {
  return { ...shape, ...either(short, shape) };
}

/** A later file's value takes the place of the earlier one, whatever it is. */
export function replaced<T>(shape: Shape<T>): Shape<T> {
  return { ...shape, merge: (_, override) => override };
}

/** Its key is printed even when its value is zero or empty, which differs from having none. */
export function explicit<T>(shape: Shape<T>): Shape<T> {
  return { ...shape, isBlank: () => false };
}

/** The key is read and printed, but a swarm does nothing with it. */
export function withoutEffect<T>(shape: Shape<T>): Shape<T> {
  return refined(shape, (value, node, { notices }) => {
    notices.hint(remark(node, 'has no effect in a stack'));
    return value;
  });
}

/** The key is checked, and then has no effect and is not printed. */
export function dropped<T>(reader: Reader<T>): Shape<T> {
  return { ...reader, merge: (base) => base, print: () => null, isBlank: () => true };
}
