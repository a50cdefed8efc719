import type { Holder } from '../../../base/holder.ts';
import { parseJson, stringifyJson } from '../../../base/json.ts';
import * as containers from '../../../engine/containers.ts';
import type { Engine } from '../../../engine/engine.ts';
import type { ContainerSummary, Labels } from '../../../engine/types/container.ts';
import { DEFAULT_MIN_UPTIME_MS } from '../../containers/health/flags.ts';
import { lockedName, swappedName } from './names.ts';
import type { SwapPlan } from './plan.ts';

const LABEL = 'berth.swap';
const FORMAT_VERSION = 2;

/** What version 2 added to the plan, as it was in effect in version 1. */
const VERSION_1_DEFAULTS = { startsNew: false, minUptime: DEFAULT_MIN_UPTIME_MS, reusesKept: false, dependents: [] };

export interface LockLabel {
  plan: SwapPlan;
  holder: Holder;
  /** The old container's volumes. */
  held: string[];
  /** Lets the holder recognise its lock when the reply that gave the ID was lost. Version 1 has none. */
  nonce?: string;
}

interface LockContainer {
  /** The name that is locked. */
  name: string;
  container: ContainerSummary;
}

export type ReadableLock = LockContainer & LockLabel & { fault?: undefined };

export interface UnreadableLock extends LockContainer {
  /** Completes "The lock …". */
  fault: string;
}

export type FoundLock = ReadableLock | UnreadableLock;

export function isReadable(lock: FoundLock): lock is ReadableLock {
  return lock.fault === undefined;
}

export function labelsOfLock(label: LockLabel): Labels {
  return { [LABEL]: stringifyJson({ version: FORMAT_VERSION, ...label }) };
}

function readLabel(text: string, name: string): LockLabel | { fault: string } {
  const damaged = { fault: 'cannot be read' };
  try {
    const { version, plan, holder, held = [], nonce } = parseJson<LockLabel & { version: number }>(text);
    if (version > FORMAT_VERSION) return { fault: `is of version ${version}, which needs a newer berth` };
    const whole: SwapPlan = version === 1 ? { ...plan, ...VERSION_1_DEFAULTS } : plan;
    const texts = [whole.token, whole.oldId, whole.restartPolicy.Name, holder.host];
    const isSound =
      version >= 1 &&
      whole.name === name &&
      texts.every((field) => typeof field === 'string') &&
      [held, whole.dependents].every(Array.isArray);
    return isSound ? { plan: whole, holder, held, nonce } : damaged;
  } catch {
    return damaged;
  }
}

export function locksAmong(listed: readonly ContainerSummary[]): FoundLock[] {
  return listed.flatMap((container) => {
    const [name, text] = [lockedName(containers.nameOf(container)), container.Labels?.[LABEL]];
    return name === undefined || text === undefined ? [] : { name, container, ...readLabel(text, name) };
  });
}

export async function listLocks(engine: Engine): Promise<FoundLock[]> {
  return locksAmong(await containers.list(engine, { all: true, filters: [['label', LABEL]] }));
}

/** The lock of the unfinished swap that a container of this name belongs to, if there is one. */
export function lockOver(name: string, locks: readonly FoundLock[]): FoundLock | undefined {
  return (
    locks.find((lock) => lock.name === name || lock.name === swappedName(name)) ??
    locks.find((lock) => isReadable(lock) && lock.plan.dependents.some((dependent) => dependent.name === name))
  );
}
