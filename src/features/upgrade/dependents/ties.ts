import { cut } from '../../../base/text.ts';
import type { Container, CreateRequest } from '../../../engine/types/container.ts';
import { linksOf } from '../../containers/request/carried-over.ts';

const NAMESPACE_FIELDS = { network: 'NetworkMode', pid: 'PidMode', ipc: 'IpcMode' } as const;

/** A setting by which a container depends on another. The engine keeps the other's ID, so a replacement breaks it. */
export interface Tie {
  flag: keyof typeof NAMESPACE_FIELDS | 'link';
  /** The other container's name or ID. */
  target: string;
  /** The name by which a link's target is known in the container. */
  alias?: string;
}

export interface RunState {
  wasRunning: boolean;
  wasPaused: boolean;
}

/** A container that is tied to one that is being replaced, directly or through others. Its ties hold names. */
export interface Dependent extends RunState {
  name: string;
  ties: readonly Tie[];
}

export function runStateOf({ State }: Container): RunState {
  return { wasRunning: State.Running, wasPaused: State.Paused };
}

/** Links on a user-defined network are not among these, since the engine resolves them by name each time. */
export function tiesInRecord(container: Pick<Container, 'HostConfig'>): Tie[] {
  const namespaces = Object.entries(NAMESPACE_FIELDS).flatMap(([flag, field]): Tie[] => {
    const [kind, target] = cut(container.HostConfig[field] ?? '', ':');
    return kind === 'container' && target ? [{ flag: flag as Tie['flag'], target }] : [];
  });
  const links = (linksOf(container) ?? []).map((link): Tie => {
    const [target, alias = target] = cut(link, ':');
    return { flag: 'link', target, alias };
  });
  return [...namespaces, ...links];
}

export function isSameSetting(a: Tie, b: Tie): boolean {
  return a.flag === b.flag && a.alias === b.alias;
}

export function sharesProcesses({ ties }: Dependent): boolean {
  return ties.some(({ flag }) => flag === 'pid');
}

function linkValue({ target, alias }: Tie): string {
  return alias === target ? target : `${target}:${alias}`;
}

/** The flag that makes this tie, such as "--network container:db". */
export function describeTie(tie: Tie): string {
  return tie.flag === 'link' ? `--link ${linkValue(tie)}` : `--${tie.flag} container:${tie.target}`;
}

/** Has a request name its targets as these ties do, so that it is tied to whichever container has each name. */
export function retie({ HostConfig }: CreateRequest, ties: readonly Tie[]): void {
  for (const tie of ties) {
    const aliasOf = (link: string): string => cut(link, ':')[1] ?? link;
    if (tie.flag !== 'link') HostConfig[NAMESPACE_FIELDS[tie.flag]] = `container:${tie.target}`;
    else
      HostConfig.Links = HostConfig.Links?.map((link) => (aliasOf(link) === tie.alias ? linkValue(tie) : link)) ?? null;
  }
}
