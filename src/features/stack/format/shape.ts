import type { Environment } from '../../../base/environment.ts';
import { type Data, refuse, warningAt, withLocation, type YamlNode } from '../yaml/node.ts';

/**
 * The Compose format is declared as a table of types. Each type validates, reads, merges and prints one kind of value.
 */

export interface Notices {
  /** For problems that docker also warns about. */
  warn(message: string): void;
  /** For problems that docker ignores silently. These are shown only on a terminal. */
  hint(message: string): void;
}

/** The settings that affect how a file is interpreted. */
export interface ReadContext {
  /** The minor version of the file format: 8 for version 3.8. */
  minor: number;
  /** The base directory for relative paths. */
  directory: string;
  env: Environment;
  notices: Notices;
}

export interface Reader<T> {
  /** The kinds of node that it accepts, as error messages name them: "string", "list". */
  kinds: readonly string[];
  accepts(node: YamlNode, reading: ReadContext): boolean;
  /** Call this only for a node that `accepts` allows. */
  read(node: YamlNode, reading: ReadContext): T;
  /** The minor version that introduced it. */
  since?: number;
}

export interface Shape<T> extends Reader<T> {
  /** Combines the value with the one from a later file. */
  merge(base: T, override: T): T;
  print(value: T): Data;
  /** Whether the value is equivalent to an unset one, in which case its key is not printed. */
  isBlank(value: T): boolean;
  /** Transforms the value when a later file has the enclosing record but not this key. */
  carryOver?(base: T): T;
}

export type ValueOf<S> = S extends Reader<infer T> ? T : never;

export function read<T>(reader: Reader<T>, node: YamlNode, reading: ReadContext): T {
  if (!reader.accepts(node, reading)) {
    const { kinds } = reader;
    refuse(node, `must be a ${[kinds.slice(0, -1).join(', '), kinds.at(-1)].filter(Boolean).join(' or ')}`);
  }
  return withLocation(node, () => reader.read(node, reading));
}

export function since<R extends Reader<unknown>>(minor: number, reader: R): R {
  return { ...reader, since: minor };
}

export function requireVersion(
  node: YamlNode,
  minor: number | undefined,
  reading: ReadContext,
  predicate: string,
): void {
  if (minor && reading.minor < minor) refuse(node, `${predicate} (it needs version 3.${minor} or later)`);
}

export function converted<From, To>(
  reader: Reader<From>,
  convert: (value: From, node: YamlNode, reading: ReadContext) => To,
): Reader<To> {
  const { kinds, accepts } = reader;
  return { kinds, accepts, read: (node, reading) => convert(reader.read(node, reading), node, reading) };
}

/** Adds a step that completes or validates a value after it has been read. */
export function refined<T>(shape: Shape<T>, refine: (value: T, node: YamlNode, reading: ReadContext) => T): Shape<T> {
  return { ...shape, ...converted(shape, refine) };
}

/** Allows several ways to write one value. The first reader that accepts a node reads it. */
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

/** Adds a short form as an alternative way to write the value. */
export function withShortForm<T>(short: Reader<NoInfer<T>>, shape: Shape<T>): Shape<T> {
  return { ...shape, ...either(short, shape) };
}

/** A later file's value always replaces the earlier one. */
export function replaced<T>(shape: Shape<T>): Shape<T> {
  return { ...shape, merge: (_, override) => override };
}

/** The key is printed even when its value is zero or empty, because that differs from being unset. */
export function explicit<T>(shape: Shape<T>): Shape<T> {
  return { ...shape, isBlank: () => false };
}

/** The key is read and printed, but a swarm does nothing with it. */
export function withoutEffect<T>(shape: Shape<T>): Shape<T> {
  return refined(shape, (value, node, { notices }) => {
    notices.hint(warningAt(node, 'has no effect in a stack'));
    return value;
  });
}

/** The key is checked, and then has no effect and is not printed. */
export function dropped<T>(reader: Reader<T>): Shape<T> {
  return { ...reader, merge: (base) => base, print: () => null, isBlank: () => true };
}
