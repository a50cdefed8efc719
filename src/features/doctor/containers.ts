import { limitConcurrency, sleep } from '../../base/concurrency.ts';
import * as containers from '../../engine/containers.ts';
import type { Engine } from '../../engine/engine.ts';
import { DeadlineError, EngineError } from '../../engine/errors.ts';
import type { ContainerSummary } from '../../engine/types/container.ts';
import { listBriefly } from '../../format/brief.ts';
import { findStuckProcesses, STUCK_ADVICE, type StuckProcess } from '../containers/stuck.ts';
import type { Finding } from './report.ts';
import { examineSwaps } from './swaps.ts';

const PROBES_AT_ONCE = 8;
/** A process that is in state D only briefly is just waiting for its disk, so we take two samples this far apart. */
const SAMPLE_GAP_MS = 1500;
/** After this time, no further container is examined. */
const BUDGET_MS = 20_000;
const NAMES_SHOWN = 5;

interface Probe {
  name: string;
  outcome: 'fine' | 'silent' | 'skipped';
  hasEndlessLog?: boolean;
  stuck?: StuckProcess[];
}

/** The timeout of `engine` applies to each probe. */
export async function examineContainers(engine: Engine): Promise<Finding[]> {
  const listed = await containers.list(engine, { all: true });
  const gate = limitConcurrency(PROBES_AT_ONCE);
  const endsAt = Date.now() + BUDGET_MS;
  const inTime = <T>(step: () => Promise<T>): Promise<T | undefined> =>
    gate(async () => (Date.now() < endsAt ? step() : undefined));

  const probe = async (summary: ContainerSummary): Promise<Probe> => {
    const name = containers.nameOf(summary);
    const sample = (): Promise<StuckProcess[]> => findStuckProcesses(engine, summary.Id);
    try {
      const first = await inTime(async () => {
        const { State, HostConfig } = await containers.inspect(engine, summary.Id);
        const hasEndlessLog =
          State.Running && HostConfig.LogConfig.Type === 'json-file' && !HostConfig.LogConfig.Config?.['max-size'];
        // The processes of a paused container are in the same state, but that is intentional.
        return { hasEndlessLog, asleep: State.Running && !State.Paused ? await sample() : [] };
      });
      if (!first) return { name, outcome: 'skipped' };
      if (first.asleep.length === 0) return { name, outcome: 'fine', ...first };
      await sleep(SAMPLE_GAP_MS, engine.signal);
      const stuck = (await sample()).filter(({ pid }) => first.asleep.some((earlier) => earlier.pid === pid));
      return { name, outcome: 'fine', ...first, stuck };
    } catch (error) {
      // An error from the engine means that the container has stopped or was removed after it was listed.
      if (error instanceof EngineError) return { name, outcome: 'fine' };
      if (error instanceof DeadlineError) return { name, outcome: 'silent' };
      throw error;
    }
  };
  const runningFirst = listed.toSorted((a, b) => Number(b.State === 'running') - Number(a.State === 'running'));
  const [swaps, probes] = await Promise.all([examineSwaps(engine, listed), Promise.all(runningFirst.map(probe))]);
  return [...swaps, ...findingsOf(probes)];
}

function findingsOf(probes: readonly Probe[]): Finding[] {
  const together = (test: (probe: Probe) => boolean | undefined, finding: Finding): Finding[] => {
    const names = probes.filter(test).map(({ name }) => name);
    const shown = listBriefly(names, NAMES_SHOWN);
    return names.length > 0 ? [{ ...finding, Message: `${finding.Message}: ${shown}`, Containers: names }] : [];
  };
  const stuck = probes.flatMap(({ name, stuck: Processes = [] }): Finding[] => {
    const Message = `Container ${name} has processes that stay in uninterruptible sleep (state D).`;
    return Processes.length > 0
      ? [{ Level: 'fault', Code: 'stuck-process', Message, NextStep: STUCK_ADVICE, Containers: [name], Processes }]
      : [];
  });
  return [
    ...stuck,
    ...together(({ outcome }) => outcome === 'silent', {
      Level: 'fault',
      Code: 'container-silent',
      Message: 'The engine does not answer when asked to inspect',
      NextStep:
        "An earlier call holds the container's lock. Stop retrying on it, and look on the engine's host for its\ncontainerd-shim and for processes in state D (ps -eo pid,stat,wchan,args).",
    }),
    ...together(({ outcome }) => outcome === 'skipped', {
      Level: 'advice',
      Code: 'not-examined',
      Message: 'Time ran out before examining',
      NextStep: 'Run this again when the engine is less busy.',
    }),
    ...together(({ hasEndlessLog }) => hasEndlessLog, {
      Level: 'advice',
      Code: 'unbounded-log',
      Message: 'A json-file log without max-size grows until the disk is full',
      NextStep: 'Create them with --log-opt max-size=10m --log-opt max-file=3, or set "log-opts" in daemon.json.',
    }),
  ];
}
