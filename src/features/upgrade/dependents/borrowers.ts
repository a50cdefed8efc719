import { asWarning } from '../../../base/text.ts';
import type { Io } from '../../../cli/io.ts';
import { nameInRecord } from '../../../engine/containers.ts';
import type { Container } from '../../../engine/types/container.ts';
import type { DependencyGraph } from './graph.ts';

/** A container that has --volumes-from goes on working with the old volumes. Only the user can say if it should switch. */
export function adviceForBorrowers(io: Io, graph: DependencyGraph, old: Container, replacement: Container): string[] {
  return graph
    .borrowersOf(old, replacement)
    .map(({ name, flag }) =>
      asWarning(
        `${name} is still tied to the old ${nameInRecord(old)}. To tie it to the new one: ${io.name} recreate --force ${flag} ${name}`,
      ),
    );
}
