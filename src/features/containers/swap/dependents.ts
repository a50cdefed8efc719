import { limitConcurrency } from '../../../base/concurrency.ts';
import { BerthError } from '../../../base/errors.ts';
import { cut } from '../../../base/text.ts';
import type { Io } from '../../../cli/io.ts';
import * as containers from '../../../engine/containers.ts';
import type { Engine } from '../../../engine/engine.ts';
import type { Container } from '../../../engine/types/container.ts';
import { linksOf } from '../request/carried-over.ts';
import { volumeMounts } from '../request/keep-volumes.ts';

const INSPECTIONS_AT_ONCE = 8;

/** A container that is tied to the one being replaced. The engine ties by ID, so the name does not pass the ties on. */
export interface Dependent {
  name: string;
  isRunning: boolean;
  /** The flags that tie it to whichever container has the name, such as "--network container:db". */
  ties: string[];
  /** The volumes that it has through --volumes-from. */
  borrowed: string[];
  /** That flag, in full. */
  borrowedBy: string[];
}

export async function findDependents(engine: Engine, id: string, name: string): Promise<Dependent[]> {
  const listed = await containers.list(engine, { all: true });
  const target = listed.find(({ Id }) => Id === id);
  const names = [name, ...(target ? [containers.nameOf(target)] : [])];
  const lent = (target?.Mounts ?? []).flatMap(({ Name }) => Name || []);
  const isTarget = (reference: string): boolean =>
    names.includes(reference.replace(/^\//, '')) || (reference.length >= 12 && id.startsWith(reference));

  const describe = (container: Container): Dependent => {
    const { NetworkMode: network, PidMode: pid, IpcMode: ipc, VolumesFrom } = container.HostConfig;
    const namespaces = Object.entries({ network, pid, ipc })
      .filter(([, mode = '']) => mode.startsWith('container:') && isTarget(cut(mode, ':')[1] ?? ''))
      .map(([flag]) => `--${flag} container:${name}`);
    const pointingHere = (flag: string, values: readonly string[]): string[] =>
      values
        .map((value) => cut(value, ':'))
        .filter(([reference]) => isTarget(reference))
        .map(([, rest]) => `--${flag} ${name}${rest ? `:${rest}` : ''}`);
    const borrowedBy = pointingHere('volumes-from', VolumesFrom ?? []);
    return {
      name: container.Name.slice(1),
      isRunning: container.State.Running,
      ties: [...namespaces, ...pointingHere('link', linksOf(container) ?? [])],
      borrowed:
        borrowedBy.length > 0 ? volumeMounts(container).flatMap(({ Name }) => (lent.includes(Name) ? Name : [])) : [],
      borrowedBy,
    };
  };

  // A container that is gone by now, or is stuck, must not hold up the swap of another.
  const probing = engine.with({ timeout: containers.PROBE_TIMEOUT_MS });
  const gate = limitConcurrency(INSPECTIONS_AT_ONCE);
  const inspect = (other: string): Promise<Container[]> =>
    containers.inspect(probing, other).then(
      (container) => [container],
      (error: unknown) => (error instanceof BerthError && !engine.signal.aborted ? [] : Promise.reject(error)),
    );
  const others = listed.filter((summary) => summary.Id !== id && containers.nameOf(summary) !== name);
  const records = await Promise.all(others.map(({ Id }) => gate(() => inspect(Id))));
  return records
    .flat()
    .map(describe)
    .filter(({ ties, borrowedBy }) => ties.length + borrowedBy.length > 0);
}

/** One that only borrows volumes goes on working, provided that the new container has the same ones. */
export function adviseAfterReplacement(io: Io, dependents: readonly Dependent[], replacement: Container): string[] {
  const volumes = volumeMounts(replacement).map(({ Name }) => Name);
  return dependents.flatMap(({ name, ties, borrowed, borrowedBy }) => {
    const broken = [...ties, ...(borrowed.every((volume) => volumes.includes(volume)) ? [] : borrowedBy)];
    if (broken.length === 0) return [];
    return `WARNING: ${name} is still tied to the old ${replacement.Name.slice(1)}. To tie it to the new one: ${io.name} recreate --force ${broken.join(' ')} ${name}`;
  });
}

/** A container that starts again has new namespaces, and perhaps a new address. */
export function adviseAfterRestart(io: Io, dependents: readonly Dependent[]): string[] {
  return dependents
    .filter(({ isRunning, ties }) => isRunning && ties.length > 0)
    .map(
      ({ name, ties }) =>
        `WARNING: ${name} lost its ${ties.join(' and ')} when that container stopped. To mend it: ${io.name} restart ${name}`,
    );
}
