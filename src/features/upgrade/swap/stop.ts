import { abortable, awaitedLater, onAbort, sleep } from '../../../base/concurrency.ts';
import { BerthError } from '../../../base/errors.ts';
import * as containers from '../../../engine/containers.ts';
import { DeadlineError, unlessMissing, unlessRefused } from '../../../engine/errors.ts';
import { subscribe } from '../../../engine/events.ts';
import type { Container } from '../../../engine/types/container.ts';
import { withinTime } from '../../containers/health/time-limit.ts';
import { withStuckReport } from '../../containers/stuck.ts';
import { isTransient, type SwapClient } from './client.ts';

/** The engine keeps only this many events, so a list of this length may lack earlier ones. */
const EVENTS_KEPT = 256;
const EVENTS_MS = 10_000;
/** What the engine takes to kill a container whose grace period is over. */
const KILL_SECONDS = 2;
const FIRST_POLL_MS = 25;
const LONGEST_POLL_MS = 1000;
/** What the engine may take to remove a container, or to finish a stop after the grace period. */
const CLEANUP_MS = 120_000;
/** Stands in for a grace period without a limit, when we wait for a stop that may never have been sent. */
const ENDLESS_GRACE_SECONDS = 3600;

/** Podman has a state of its own for a container that is within its grace period. */
export function hasProcesses({ State }: Container): boolean {
  return State.Running || State.Paused || State.Status === 'stopping';
}

export function hasRun({ State }: Container): boolean {
  return Date.parse(State.StartedAt) > 0;
}

/**
 * Stops a container with its own signal and grace period, unless a second Ctrl-C cuts that short.
 * One that has --rm is gone, and its name is free, when this resolves.
 */
export async function stopGracefully(client: SwapClient, container: Container): Promise<void> {
  const { io, engine } = client;
  const { Id, HostConfig } = container;
  const name = containers.nameInRecord(container);
  if (hasProcesses(container)) {
    client.stopped.add(Id);
    const stopHinting = onAbort(io.signal, () => {
      if (io.stderr.isTerminal) io.stderr.line(`Waiting for ${name} to stop. Press Ctrl-C again to kill it.`);
    });
    try {
      // After a second Ctrl-C no stop is begun, since it could still be running when the container is started again.
      io.interrupts.repeated.throwIfAborted();
      await abortable(awaitedLater(stopOnce(client, container)), io.interrupts.repeated);
    } catch (error) {
      if (error !== io.interrupts.repeated.reason) throw error;
      io.stderr.warn(`killing ${name} after a second Ctrl-C. What it has not saved yet is lost.`);
      await unlessRefused(containers.kill(engine, Id));
    } finally {
      stopHinting();
    }
  }
  const isRemovingItself = HostConfig.AutoRemove && hasRun(container);
  const isDone = (current: Container): boolean => !isRemovingItself && current.State.Status !== 'stopping';
  if ((isRemovingItself || hasProcesses(container)) && !(await pollUntil(client, Id, CLEANUP_MS, isDone)))
    throw new BerthError(
      `${name} was stopped, but the engine has not finished ${isRemovingItself ? 'removing' : 'with'} it`,
    );
  client.pendingStops.delete(Id);
}

/** Many programs take a second signal as the order to exit without saving, so a stop under way is only waited for. */
async function stopOnce(client: SwapClient, container: Container): Promise<void> {
  const { engine, pendingStops } = client;
  const { Id, State } = container;
  if (pendingStops.has(Id)) await awaitStopUnderWay(client, container);
  if (client.io.interrupts.repeated.aborted) return;
  // Podman refuses to stop a paused container.
  if (State.Paused) await unlessRefused(containers.unpause(engine, Id));
  pendingStops.add(Id);
  const stopping = unlessMissing(containers.stop(engine, Id));
  await withStuckReport(engine, containers.nameInRecord(container), stopping).catch((error: unknown) => {
    if (!isTransient(error)) pendingStops.delete(Id);
    throw error;
  });
}

/**
 * If the engine may have begun to stop a running container, this waits until that has ended or the grace period is over.
 * Resolves to false at once when it certainly has not.
 */
export async function awaitStopUnderWay(client: SwapClient, container: Container): Promise<boolean> {
  const { Id, State, Config } = container;
  const grace = Config.StopTimeout ?? containers.DEFAULT_GRACE;
  const seconds = grace < 0 ? ENDLESS_GRACE_SECONDS : grace;
  if (!(await mayBeSignalled(client, container, seconds + KILL_SECONDS))) return false;
  const hasEnded = (current: Container): boolean =>
    !hasProcesses(current) || current.State.StartedAt !== State.StartedAt;
  await pollUntil(client, Id, (seconds + KILL_SECONDS) * 1000, hasEnded);
  return true;
}

/** False when the engine's events show that it has not signalled the container within the last `seconds`. */
async function mayBeSignalled({ engine }: SwapClient, { Id, State }: Container, seconds: number): Promise<boolean> {
  if (State.Status === 'stopping') return true;
  const { time = Math.floor(Date.now() / 1000) } = await engine.freshPing();
  const since = Math.max(time - seconds - 1, Date.parse(State.StartedAt) / 1000).toFixed(3);
  const timedOut = (waited: string): BerthError =>
    new DeadlineError(`timed out after ${waited} waiting for the engine's events`);
  return withinTime(engine, EVENTS_MS, timedOut, async (bounded) => {
    const events = await unlessRefused(subscribe(bounded, [], { since, until: String(time + 1) }));
    let count = 0;
    for await (const { Action, Actor } of events ?? [])
      if ((Action === 'kill' && Actor.ID === Id) || ++count >= EVENTS_KEPT) return true;
    return events === undefined;
  });
}

/** Removes a container, and stops it first if it runs. It never forces the removal, which would kill the container. */
export async function removeGracefully(client: SwapClient, container: Container, volumes: boolean): Promise<void> {
  await stopGracefully(client, container);
  try {
    await unlessMissing(containers.remove(client.engine, container.Id, { volumes }));
  } catch (error) {
    if (isTransient(error)) throw error;
    if (containers.isBeingRemoved(error) && (await pollUntil(client, container.Id, CLEANUP_MS))) return;
    const current = await client.inspect(container.Id);
    // Something has started it since it was looked at.
    if (current && current.State.StartedAt !== container.State.StartedAt)
      return removeGracefully(client, current, volumes);
    if (current) throw error;
  }
}

/** Resolves to true when the container is gone or passes the test, and to false when the time is up. */
async function pollUntil(
  client: SwapClient,
  id: string,
  limit: number,
  isDone: (container: Container) => boolean = () => false,
): Promise<boolean> {
  const endsAt = performance.now() + limit;
  for (let delay = FIRST_POLL_MS; ; delay = Math.min(delay * 2, LONGEST_POLL_MS)) {
    const container = await client.inspect(id);
    if (!container || isDone(container)) return true;
    if (performance.now() >= endsAt) return false;
    await sleep(delay, client.engine.signal);
  }
}
