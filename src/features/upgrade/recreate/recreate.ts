import type { Io } from '../../../cli/io.ts';
import * as containers from '../../../engine/containers.ts';
import type { Engine } from '../../../engine/engine.ts';
import { unlessRefused } from '../../../engine/errors.ts';
import type { ContainerSummary } from '../../../engine/types/container.ts';
import { RecordReader } from '../../containers/records.ts';
import { DependencyGraph } from '../dependents/graph.ts';
import { Mender } from '../dependents/mend.ts';
import { isSwarmTask } from '../obstacles.ts';
import { recoverSwaps, relatedLocks } from '../recover.ts';
import { SwapClient } from '../swap/client.ts';
import { BusyError } from '../swap/lock.ts';
import { type FoundLock, listLocks } from '../swap/lock-label.ts';
import { formerName, swappedName } from '../swap/names.ts';
import { prepareBackupDirectory } from './backup.ts';
import { recreateGroup } from './group.ts';
import { Planner } from './intent.ts';
import type { RecreateOptions } from './options.ts';
import { removeOldImages } from './remove-images.ts';
import { failureOf, Report, skipped } from './report.ts';
import { RolledBackReleases } from './rolled-back.ts';

/** `recreate`. `targets` are names as they were typed, or the containers of a selection. */
export async function recreateContainers(
  io: Io,
  engine: Engine,
  targets: readonly (string | ContainerSummary)[],
  options: RecreateOptions,
): Promise<void> {
  const report = new Report(io, options);
  if (options.backup && !options.dryRun) prepareBackupDirectory(options.backup);
  const mender = new Mender(new SwapClient(io, engine));
  const given = await resolveTargets(engine, mender, targets, options, report);
  if (given.size > 0) {
    const { client } = mender;
    const graph = await DependencyGraph.read(client);
    const rolledBack = await client.prepare(() => RolledBackReleases.read(client.interruptible));
    const planner = new Planner(io, new RecordReader(client.interruptible), graph, rolledBack, options);
    const run = { mender, graph, rolledBack, options, planner, report, given, replacedImages: new Map() };
    for (const group of graph.groupsOf([...given.keys()])) await recreateGroup(run, group);
    io.signal.throwIfAborted();
    if (options.rmi) await removeOldImages(io, engine, run.replacedImages);
    if (options.isSelection && !options.dryRun) await forgetRemoved(engine, rolledBack);
  }
  report.throwIfAnyFailed();
}

/** Resolves to the containers' names, each with the words that stood for it. Interrupted swaps are repaired first. */
async function resolveTargets(
  engine: Engine,
  mender: Mender,
  targets: readonly (string | ContainerSummary)[],
  options: RecreateOptions,
  report: Report,
): Promise<Map<string, string[]>> {
  const { io } = mender.client;
  const found = await listLocks(engine);
  const recoveries = new Map<FoundLock, Promise<unknown>>();
  /** Resolves to whether there was anything to repair. */
  const repair = async (name: string): Promise<boolean> => {
    const locks = options.dryRun ? [] : relatedLocks(name, found);
    if (!locks[0]) return false;
    if (!recoveries.has(locks[0])) recoveries.set(locks[0], recoverSwaps(mender, locks));
    await recoveries.get(locks[0]);
    return true;
  };
  const resolveWord = async (word: string): Promise<string> => {
    const bare = word.replace(/^\//, '');
    await repair(bare);
    const name = containers.nameInRecord(await containers.inspect(engine, word));
    return name !== bare && (await repair(name)) ? ownerOf(name, found) : name;
  };

  const given = new Map<string, string[]>();
  const seen = new Set<string>();
  for (const target of targets) {
    io.signal.throwIfAborted();
    // In a selection, the parts of an unfinished swap stand for the name that it is about.
    const word = typeof target === 'string' ? target : ownerOf(containers.nameOf(target), found);
    if (typeof target !== 'string' && seen.has(word)) continue;
    seen.add(word);
    const exemption = typeof target === 'string' ? undefined : exemptionOf(target);
    if (exemption) {
      report.add({ ...skipped(word, exemption, (target as ContainerSummary).ImageID), lines: [] }, [word]);
      continue;
    }
    try {
      const name = typeof target === 'string' ? await resolveWord(word) : await repair(word).then(() => word);
      given.set(name, [...(given.get(name) ?? []), word]);
    } catch (error) {
      io.signal.throwIfAborted();
      const isBusy = options.isSelection && error instanceof BusyError;
      report.add(isBusy ? skipped(word, 'another command is replacing it') : failureOf(word, error), [word]);
    }
  }
  return given;
}

/** The name that a container stands for: that of the unfinished swap whose temporary name it has, or else its own. */
function ownerOf(name: string, locks: readonly FoundLock[]): string {
  return locks.find((lock) => lock.name === swappedName(name))?.name ?? name;
}

/** These are never candidates for an upgrade, so only --format mentions them. */
function exemptionOf(summary: ContainerSummary): string | undefined {
  if (isSwarmTask(summary.Labels)) return 'it is a swarm task';
  return formerName(containers.nameOf(summary), summary.Id) === undefined ? undefined : 'it was kept by --keep-old';
}

async function forgetRemoved(engine: Engine, rolledBack: RolledBackReleases): Promise<void> {
  if (rolledBack.names.length === 0) return;
  const names = (await containers.list(engine, { all: true })).map(containers.nameOf);
  const present = new Set(names.flatMap((name) => [name, swappedName(name)]));
  for (const name of rolledBack.names) if (!present.has(name)) await unlessRefused(rolledBack.forget(engine, name));
}
