import { limitConcurrency } from '../../../base/concurrency.ts';
import { cut } from '../../../base/text.ts';
import * as containers from '../../../engine/containers.ts';
import { DeadlineError, unlessRefused } from '../../../engine/errors.ts';
import type { Container, ContainerSummary } from '../../../engine/types/container.ts';
import { isHelper } from '../../helpers/label.ts';
import { volumeMounts } from '../request/keep-volumes.ts';
import type { SwapClient } from '../swap/client.ts';
import { lockOver, locksAmong } from '../swap/lock-label.ts';
import { formerName } from '../swap/names.ts';
import { type Dependent, runStateOf, type Tie, tiesInRecord } from './ties.ts';

const INSPECTIONS_AT_ONCE = 8;
const INSPECTION_ATTEMPTS = 3;
const SHORT_ID_LENGTH = 12;

/** How the containers of an engine depend on one another. It is read once for a command, and goes by names. */
export class DependencyGraph {
  /** By name, ID and short ID. */
  private readonly records = new Map<string, Container>();
  private readonly ties = new Map<string, Tie[]>();
  private readonly tiedTo = new Map<string, string[]>();
  /** By Compose's project and service. */
  private readonly services = new Map<string, string[]>();

  private constructor(private readonly all: readonly Container[]) {
    for (const container of all) this.records.set(container.Id.slice(0, SHORT_ID_LENGTH), container);
    for (const container of all) this.records.set(containers.nameInRecord(container), container);
    for (const container of all) {
      const name = containers.nameInRecord(container);
      const ties = tiesInRecord(container).flatMap((tie) => {
        const target = this.resolve(tie.target);
        return target === undefined ? [] : { ...tie, target };
      });
      this.ties.set(name, ties);
      for (const { target } of ties) append(this.tiedTo, target, name);
      const { project, service } = composeLabels(container);
      if (service) append(this.services, `${project} ${service}`, name);
    }
  }

  /** Kept containers, helper containers and the parts of unfinished swaps are left out. */
  static async read(client: SwapClient): Promise<DependencyGraph> {
    const listed = await client.prepare(() => containers.list(client.interruptible, { all: true }));
    const locks = locksAmong(listed);
    const ordinary = listed.filter((summary) => {
      const name = containers.nameOf(summary);
      return formerName(name, summary.Id) === undefined && !lockOver(name, locks) && !isHelper(summary);
    });
    const gate = limitConcurrency(INSPECTIONS_AT_ONCE);
    const records = await Promise.all(
      ordinary.map((summary) => gate(() => client.prepare(() => inspect(client, summary)))),
    );
    return new DependencyGraph(records.flat());
  }

  tiesOf(name: string): readonly Tie[] {
    return this.ties.get(name) ?? [];
  }

  /** The names of the containers that are tied to this one, directly or through others, each after its targets. */
  dependentsOf(name: string): string[] {
    const found = new Set([name]);
    for (const member of found) for (const dependent of this.tiedTo.get(member) ?? []) found.add(dependent);
    return this.inOrder([...found]).filter((member) => member !== name);
  }

  /** `current` is a newer record than the graph's, if the caller has one. */
  asDependent(name: string, current = this.records.get(name)): Dependent {
    const state = current ? runStateOf(current) : { wasRunning: false, wasPaused: false };
    return { name, ties: this.tiesOf(name), ...state };
  }

  recordOf(name: string): Container | undefined {
    return this.records.get(name);
  }

  /** Divides these containers and their dependents into groups that have nothing to do with one another. */
  groupsOf(names: readonly string[]): string[][] {
    const members = new Set(names);
    for (const member of members) for (const dependent of this.tiedTo.get(member) ?? []) members.add(dependent);
    const neighbours = new Map<string, string[]>();
    for (const member of members)
      for (const needed of this.needsOf(member).filter((other) => members.has(other))) {
        append(neighbours, member, needed);
        append(neighbours, needed, member);
      }
    const places = new Map([...members].map((name, place) => [name, place]));
    const groups: string[][] = [];
    for (const first of members) {
      const group = new Set([first]);
      for (const member of group) for (const neighbour of neighbours.get(member) ?? []) group.add(neighbour);
      for (const member of group) members.delete(member);
      groups.push(this.inOrder([...group].sort((a, b) => (places.get(a) ?? 0) - (places.get(b) ?? 0))));
    }
    return groups;
  }

  /** The containers that take volumes from this one which its replacement does not have, and the flag that does so. */
  borrowersOf(old: Container, replacement: Container): { name: string; flag: string }[] {
    const name = containers.nameInRecord(old);
    const volumesOf = (container: Container): string[] => volumeMounts(container).map(({ Name }) => Name);
    const dropped = volumesOf(old).filter((volume) => !volumesOf(replacement).includes(volume));
    if (dropped.length === 0) return [];
    return this.all
      .filter((other) => volumesOf(other).some((volume) => dropped.includes(volume)))
      .flatMap((other) =>
        (other.HostConfig.VolumesFrom ?? [])
          .map((value) => cut(value, ':'))
          .filter(([reference]) => this.resolve(reference) === name)
          .map(([, mode]) => ({
            name: containers.nameInRecord(other),
            flag: `--volumes-from ${name}${mode ? `:${mode}` : ''}`,
          })),
      );
  }

  private resolve(reference: string): string | undefined {
    const byId = this.records.get(reference.slice(0, SHORT_ID_LENGTH));
    const found = this.records.get(reference.replace(/^\//, '')) ?? (byId?.Id.startsWith(reference) ? byId : undefined);
    return found && containers.nameInRecord(found);
  }

  /** The containers that should be replaced before this one: its targets, and those that it only uses. */
  private needsOf(name: string): string[] {
    const container = this.records.get(name);
    if (!container) return [];
    const endpoints = Object.values(container.NetworkSettings.Networks ?? {});
    const used = [...(container.HostConfig.VolumesFrom ?? []), ...endpoints.flatMap(({ Links }) => Links ?? [])];
    const { project, dependsOn } = composeLabels(container);
    return [
      ...this.tiesOf(name).map(({ target }) => target),
      ...used.flatMap((value) => this.resolve(cut(value, ':')[0]) ?? []),
      ...dependsOn.flatMap((service) => this.services.get(`${project} ${service}`) ?? []),
    ];
  }

  /** Puts each container after those that it needs, and as soon as it can after one that it is tied to. */
  private inOrder(names: readonly string[]): string[] {
    const waiting = new Set(names);
    const ordered: string[] = [];
    const isReady = (name: string): boolean =>
      this.needsOf(name).every((other) => other === name || !waiting.has(other));
    // Ties cannot form a circle, but links by name can.
    const hasTargets = (name: string): boolean => this.tiesOf(name).every(({ target }) => !waiting.has(target));
    const place = (name: string): void => {
      waiting.delete(name);
      ordered.push(name);
      for (const dependent of this.tiedTo.get(name) ?? [])
        if (waiting.has(dependent) && hasTargets(dependent)) place(dependent);
    };
    while (waiting.size > 0) {
      const left = [...waiting];
      place(left.find(isReady) ?? left.find(hasTargets) ?? (left[0] as string));
    }
    return ordered;
  }
}

/** A container that is gone by now, or is stuck, must not hold up the swap of another. */
async function inspect({ io, probing }: SwapClient, summary: ContainerSummary): Promise<Container | []> {
  for (let attempt = 1; attempt <= INSPECTION_ATTEMPTS; attempt++) {
    try {
      return (await unlessRefused(containers.inspect(probing.with({ signal: io.signal }), summary.Id))) ?? [];
    } catch (error) {
      if (!(error instanceof DeadlineError)) throw error;
    }
  }
  io.stderr.warn(
    `the engine does not answer about ${containers.nameOf(summary)}, so it is not mended if it depends on a container that is replaced`,
  );
  return [];
}

function append(lists: Map<string, string[]>, key: string, item: string): void {
  lists.get(key)?.push(item) ?? lists.set(key, [item]);
}

function composeLabels({ Config: { Labels } }: Container): { project?: string; service?: string; dependsOn: string[] } {
  const dependsOn = Labels?.['com.docker.compose.depends_on']?.split(',').filter(Boolean) ?? [];
  return {
    project: Labels?.['com.docker.compose.project'],
    service: Labels?.['com.docker.compose.service'],
    dependsOn: dependsOn.map((entry) => cut(entry, ':')[0]),
  };
}
