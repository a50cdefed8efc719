import { BerthError } from '../../../base/errors.ts';
import { quote } from '../../../base/text.ts';
import type { Labels } from '../../../engine/types/container.ts';
import { STACK_LABEL } from '../../../engine/types/stack.ts';
import type { ComposeFile } from '../format/file.ts';
import { follow, keyOf, type Path, withLocation, type YamlNode } from '../yaml/node.ts';

/** The merged Compose files of a stack, and the name that it is deployed under. */
export class Stack {
  constructor(
    readonly name: string,
    readonly content: ComposeFile,
    private readonly sources: readonly YamlNode[],
  ) {}

  /** The engine's name for what the file calls `key`. */
  nameOf(key: string, declared?: { name?: string }): string {
    return declared?.name || `${this.name}_${key}`;
  }

  labelled(labels: Iterable<[string, string]> = []): Labels {
    return { ...Object.fromEntries(labels), [STACK_LABEL]: this.name };
  }

  /** Runs a step. An error from it points to this key, in the last file that has the key. */
  at<T>(path: Path, step: () => T): T {
    return withLocation(this.closest(path), step);
  }

  /** Formats the file, line and key of a path, for the start of a warning. */
  placeOf(path: Path): string {
    const node = this.closest(path);
    return `${node.file}:${node.line}: ${keyOf(node)}`;
  }

  private closest(path: Path): YamlNode {
    // Merging moves the items of a list, so their indexes are ignored when there are several files.
    const certain = this.sources.length > 1 ? path.filter((part) => typeof part === 'string') : path;
    return this.sources
      .map((source) => follow(source, certain))
      .reduce((best, node) => (node.path.length >= best.path.length ? node : best));
  }

  refuse(path: Path, message: string): never {
    return this.at(path, () => {
      throw new BerthError(message);
    });
  }
}

/** Runs a step. An error from it points to a key within the service. */
export type Within = <T>(path: Path, step: () => T) => T;

export function declaration<T>(kind: string, declared: ReadonlyMap<string, T> | undefined, key: string): T {
  const found = declared?.get(key);
  if (found === undefined) throw new BerthError(`undefined ${kind} ${quote(key)}`);
  return found;
}

export function plainMap(entries: ReadonlyMap<string, string> | undefined): Labels | undefined {
  return entries && Object.fromEntries(entries);
}
