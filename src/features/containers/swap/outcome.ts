import { messageOf } from '../../../base/errors.ts';
import * as containers from '../../../engine/containers.ts';
import type { Engine } from '../../../engine/engine.ts';
import { EngineError, unlessMissing } from '../../../engine/errors.ts';
import type { Container } from '../../../engine/types/container.ts';
import { withStuckReport } from '../stuck.ts';
import { asidePrefix, keptName, type SwapPlan, waitingName } from './plan.ts';

/**
 * The two ways in which a swap ends. Both go by what the engine has now, not by the steps taken so far, so they serve
 * after a failure, after Ctrl-C and after another process was killed, and can be interrupted and run again.
 * Each resolves to the lines that say what it did.
 */

/** The containers of a swap, under whatever names they have now. */
export interface Standing {
  /** Undefined once it is removed, or is kept for good. */
  old?: Container;
  /** A copy of an old container that has --rm, and so does not survive being stopped. */
  standby?: Container;
  replacement?: Container;
  /** The ID of the container that has the name, which may be none of these. */
  nameHolder?: string;
}

export async function survey(engine: Engine, plan: SwapPlan): Promise<Standing> {
  const listed = await containers.list(engine, { all: true, filters: [['name', plan.name]] });
  const named = new Map(listed.map((summary) => [containers.nameOf(summary), summary.Id]));
  const [aside, asideId] = [...named].find(([name]) => name.startsWith(asidePrefix(plan))) ?? [];
  const nameHolder = named.get(plan.name);
  const hasTakenName = aside !== undefined && nameHolder?.startsWith(aside.slice(asidePrefix(plan).length));
  const [old, standby, replacement] = await Promise.all(
    [
      [nameHolder, asideId].find((id) => id === plan.oldId),
      asideId === plan.oldId ? undefined : asideId,
      hasTakenName ? nameHolder : named.get(waitingName(plan)),
    ].map((id) => (id ? unlessMissing(containers.inspect(engine, id)) : undefined)),
  );
  // One that has --rm may have removed itself since it was listed, and then the name is free.
  const isHolderGone = hasTakenName ? !replacement : nameHolder === plan.oldId && !old;
  return { old, standby, replacement, nameHolder: isHolderGone ? undefined : nameHolder };
}

/** Makes the swap final. The moment at which it is, is that at which no old container is left under the swap's names. */
export async function keepReplacement(engine: Engine, plan: SwapPlan, { old, standby }: Standing): Promise<string[]> {
  const previous = old ?? standby;
  if (!previous) return [];
  const kept = keptName(plan.name, previous.Id);
  if (plan.keepsOld) {
    await containers.rename(engine, previous.Id, kept);
    return [`The old ${plan.name} is kept as ${kept}.`];
  }
  try {
    await unlessMissing(containers.remove(engine, previous.Id));
    return [];
  } catch (error) {
    if (!(error instanceof EngineError)) throw error;
    await containers.rename(engine, previous.Id, kept);
    return [`WARNING: the old container is left as ${kept}: ${error.message}`];
  }
}

/** Removes the new container, and puts the old one back as it was. */
export async function restoreOld(
  engine: Engine,
  plan: SwapPlan,
  { old, standby, replacement, nameHolder }: Standing,
  { removesNewVolumes }: { removesNewVolumes: boolean },
): Promise<string[]> {
  const { name } = plan;
  const previous = old ?? standby;
  if (!previous) {
    // It is all that is left, so it stays.
    if (replacement && !nameHolder) await containers.rename(engine, replacement.Id, name);
    return [`The old ${name} no longer exists, so the new container stays.`];
  }
  // It goes first and for certain, or the two could run on one volume.
  if (replacement) await discard(engine, replacement.Id, removesNewVolumes);
  if (old && standby) await containers.remove(engine, standby.Id);
  if (nameHolder && nameHolder !== previous.Id && nameHolder !== replacement?.Id) {
    await containers.rename(engine, previous.Id, keptName(name, previous.Id));
    return [`Another container has the name ${name} now, so the old one is kept as ${keptName(name, previous.Id)}.`];
  }
  return old ? putBack(engine, plan, old) : putInCopy(engine, plan, previous);
}

async function putBack(engine: Engine, plan: SwapPlan, old: Container): Promise<string[]> {
  const { name, restartPolicy, wasRunning } = plan;
  const wasSetAside = old.Name !== `/${name}`;
  if (wasSetAside) await containers.rename(engine, old.Id, name);
  if (old.HostConfig.RestartPolicy.Name !== restartPolicy.Name)
    await containers.update(engine, old.Id, { RestartPolicy: restartPolicy });
  if (wasRunning && !old.State.Running) return [`The old ${name} is back${await resume(engine, plan, old.Id)}`];
  return wasSetAside ? [`The old ${name} is back.`] : [];
}

/** It starts before it is renamed, since under the name it could no longer be told from a finished swap. */
async function putInCopy(engine: Engine, plan: SwapPlan, standby: Container): Promise<string[]> {
  const state = standby.State.Running ? ', and running.' : await resume(engine, plan, standby.Id);
  await unlessMissing(containers.rename(engine, standby.Id, plan.name));
  return [
    `The old ${plan.name} had --rm, so stopping it removed it. A copy with its settings and volumes is back${state}`,
  ];
}

/** Resolves to the end of the sentence that says so. A failure is no reason to keep the name locked. */
async function resume(engine: Engine, { wasPaused }: SwapPlan, id: string): Promise<string> {
  try {
    await containers.start(engine, id);
    if (wasPaused) await containers.pause(engine, id);
    return `, and ${wasPaused ? 'paused' : 'running'}.`;
  } catch (error) {
    if (!(error instanceof EngineError)) throw error;
    return `, but could not be started: ${error.message}`;
  }
}

/** Resolves when its name is free. One that has --rm may be on its way out already. */
async function discard(engine: Engine, id: string, volumes: boolean): Promise<void> {
  const removal = await unlessMissing(containers.wait(engine, id, 'removed'));
  if (!removal) return;
  const removing = containers.remove(engine, id, { force: true, volumes }).catch((error: unknown) => {
    if (!/already in progress|no such container/i.test(messageOf(error))) throw error;
  });
  await withStuckReport(engine, id, removing);
  await removal.exitCode();
}

/** Stops the old container. One that has --rm is gone, and its name free, when this resolves. */
export async function stopOld(engine: Engine, { Id, Name, HostConfig }: Container): Promise<void> {
  const removal = HostConfig.AutoRemove ? await unlessMissing(containers.wait(engine, Id, 'removed')) : undefined;
  await withStuckReport(engine, Name.slice(1), unlessMissing(containers.stop(engine, Id)));
  await removal?.exitCode();
}
