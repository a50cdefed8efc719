import * as containers from '../../../engine/containers.ts';
import { isNotFound } from '../../../engine/errors.ts';
import type { Container } from '../../../engine/types/container.ts';
import { imageNameOf } from '../../containers/request/chosen.ts';
import type { Mending } from '../dependents/mend.ts';
import type { Dependent } from '../dependents/ties.ts';
import { BusyError } from '../swap/lock.ts';
import type { Swap } from '../swap/swap.ts';
import { ContainerSwap, type RecreateRun } from './carry-out.ts';
import type { Intent, Planner } from './intent.ts';
import { describeIntent, describeMending } from './preview.ts';
import { failureOf, type Report, type ReportEntry, skipped } from './report.ts';

export interface GroupRun extends RecreateRun {
  planner: Planner;
  report: Report;
  /** By container name, the words by which it was named or selected. */
  given: ReadonlyMap<string, readonly string[]>;
  /** Collects, for --rmi, the images that containers have left, and the names that they knew them by. */
  replacedImages: Map<string, string[]>;
}

interface Member {
  name: string;
  record?: Container;
  intent?: Intent;
  entry?: ReportEntry;
}

/**
 * Recreates containers that depend on one another, in that order, and mends those that are tied to them.
 * All pulls come first, so that no dependent is left broken while one runs.
 */
export async function recreateGroup(run: GroupRun, names: readonly string[]): Promise<void> {
  const { io } = run.mender.client;
  const members: Member[] = [];
  for (const name of names) {
    const member = await planMember(run, name);
    io.signal.throwIfAborted();
    members.push(member);
  }
  await (run.options.dryRun ? previewMembers(run, members) : swapMembers(run, members));
}

async function planMember({ mender, graph, planner, given, options }: GroupRun, name: string): Promise<Member> {
  const { client } = mender;
  let record: Container | undefined;
  try {
    const found = await client.prepare(() => containers.inspect(client.interruptible, name));
    record = found;
    if (!given.has(name)) return { name, record };
    const planned = await client.prepare(() => planner.plan(found));
    return 'Outcome' in planned ? { name, record, entry: planned } : { name, record, intent: planned };
  } catch (error) {
    if (!given.has(name)) return { name, record: graph.recordOf(name) };
    // A job may end and be removed at any time.
    const isGone = !record && options.isSelection && isNotFound(error);
    return {
      name,
      record,
      entry: isGone ? skipped(name, 'it no longer exists') : failureOf(name, error, record?.Image),
    };
  }
}

async function swapMembers(run: GroupRun, members: readonly Member[]): Promise<void> {
  const { mender, graph, report, given, options } = run;
  const { io } = mender.client;
  const recordOf = (name: string): Container | undefined => members.find((member) => member.name === name)?.record;
  /** The dependents of the swaps so far, in the state that they had before the first of those. */
  const affected = new Map<string, Dependent>();
  /** A swap keeps its lock until its dependents are mended, so that a recovery can mend them if we are killed. */
  const unreleased: Swap[] = [];
  try {
    for (const { name, record, intent, entry: planned } of members) {
      const own = affected.get(name);
      let entry = planned;
      if (intent && !io.signal.aborted) {
        const toMend = own ? [] : graph.dependentsOf(name);
        const dependents = toMend.map((other) => affected.get(other) ?? graph.asDependent(other, recordOf(other)));
        const containerSwap = new ContainerSwap(run, intent);
        const state = own && { wasRunning: own.wasRunning, wasPaused: own.wasPaused };
        entry = await containerSwap.carryOut({ state, dependents });
        const { swap } = containerSwap;
        if (!swap && options.isSelection && containerSwap.failure instanceof BusyError)
          entry = skipped(name, 'another command is replacing it', record?.Image);
        if (swap?.hasStopped && swap.hasEnded && dependents.length > 0) {
          for (const dependent of dependents) affected.set(dependent.name, dependent);
          unreleased.push(swap);
        } else await swap?.release();
        if (swap && !swap.hasEnded && own) mender.isComplete = false;
        if (entry.Outcome === 'recreated' && record && entry.NewImage !== record.Image)
          run.replacedImages.set(record.Image, [...(run.replacedImages.get(record.Image) ?? []), imageNameOf(record)]);
      }
      const mending = own && (await mender.mend(own, record, unreleased));
      entry = mending ? withMending(name, record, entry, mending) : entry;
      if (entry) report.add(entry, given.get(name) ?? []);
    }
    await mender.finish();
  } catch (error) {
    mender.isComplete = false;
    throw error;
  } finally {
    for (const swap of unreleased) await swap.release(mender.isComplete);
    mender.isComplete = true;
  }
}

async function previewMembers(run: GroupRun, members: readonly Member[]): Promise<void> {
  const { mender, graph, report, given, options } = run;
  const { io } = mender.client;
  const replaced = new Set<string>();
  for (const { name, record, intent, entry: planned } of members) {
    let entry = planned;
    const broken = graph.tiesOf(name).filter(({ target }) => replaced.has(target));
    if (intent) {
      for (const warning of intent.warnings) io.stderr.line(warning);
      const NewImage = 'kept' in intent ? intent.kept.container.Image : (intent.image.image?.Id ?? '');
      const lines = describeIntent(io, intent, options);
      entry = {
        Name: name,
        Outcome: 'recreated',
        Reason: 'dry run',
        OldImage: record?.Image,
        NewImage,
        lines,
        isRoutine: true,
      };
      replaced.add(name);
    } else if (record && broken.length > 0) {
      const mending = await describeMending(mender.records, record, broken);
      if (mending.action === 'recreated') replaced.add(name);
      entry = withMending(name, record, entry, mending);
    }
    if (entry) report.add(entry, given.get(name) ?? []);
  }
}

/** A container has one result. A failure of its own upgrade stands, even when it was mended afterwards. */
function withMending(
  Name: string,
  record: Container | undefined,
  entry: ReportEntry | undefined,
  { action, lines }: Mending,
): ReportEntry {
  const Reason = lines[0]?.replace(/^WARNING: /, '');
  if (entry && !entry.isRoutine) {
    const isBack = entry.Outcome === 'failed' && entry.wasRolledBack && action === 'recreated';
    const Outcome = action === 'failed' ? 'failed' : isBack ? 'rolled-back' : entry.Outcome;
    return { ...entry, Outcome, lines: [...(entry.lines ?? []), ...lines] };
  }
  return { Name, Outcome: action === 'restarted' ? 'unchanged' : action, Reason, OldImage: record?.Image, lines };
}
