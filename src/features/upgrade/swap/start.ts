import { BerthError, messageOf } from '../../../base/errors.ts';
import * as containers from '../../../engine/containers.ts';
import { unlessRefused } from '../../../engine/errors.ts';
import type { Container } from '../../../engine/types/container.ts';
import { describeEvidence, diagnose } from '../../containers/diagnosis.ts';
import { ContainerFailure, waitWhileUp } from '../../containers/health/wait.ts';
import { isTransient, type SwapClient } from './client.ts';

/** Starts a container. It is not started a second time when it has run since `before` was read, and exited. */
export async function startOnce(client: SwapClient, before: Container, isRetry: boolean): Promise<void> {
  const current = isRetry ? await client.inspect(before.Id) : before;
  if (current && current.State.StartedAt !== before.State.StartedAt) return;
  await containers.start(client.engine, before.Id);
}

export async function pauseAgain(client: SwapClient, id: string): Promise<void> {
  await client.retry(() => unlessRefused(containers.pause(client.engine, id)));
}

/** Throws a ContainerFailure unless a container that was just started stays up. Its health check does not count. */
export async function watchStarted(
  client: SwapClient,
  id: string,
  duration: number,
  signal: AbortSignal,
): Promise<void> {
  const { io, engine, retry } = client;
  const started = await retry(() => client.inspect(id));
  if (!started) throw new ContainerFailure('it exited, and was removed');
  if (started.State.Paused) return;
  const options = { ignoresHealth: true, retry };
  await waitWhileUp(io, engine.with({ signal }), { ...started, RestartCount: 0 }, duration, options);
}

/** What a failed container can tell: the meaning of its exit code, and its last lines. */
export async function explainFailure(
  client: SwapClient,
  container: Container | undefined,
  recordedLines?: string[],
): Promise<string[]> {
  if (!container || container.State.Status === 'created') return [];
  try {
    const { Cause, LastLines } = await diagnose(client.probing, container, recordedLines);
    return describeEvidence({ Cause, LastLines });
  } catch (error) {
    if (!(error instanceof BerthError)) throw error;
    return [`Its log could not be read: ${messageOf(error)}`];
  }
}

/** Watches a container that was started again. Resolves to undefined if it stays up, and otherwise to what happened. */
export async function faultAfterRestart(
  client: SwapClient,
  id: string,
  duration: number,
): Promise<string[] | undefined> {
  const { repeated } = client.io.interrupts;
  try {
    await watchStarted(client, id, duration, repeated);
    return undefined;
  } catch (error) {
    if (error === repeated.reason) return ['the check was cut short by a second Ctrl-C'];
    if (isTransient(error)) return [`it could not be checked: ${messageOf(error)}`];
    if (!(error instanceof ContainerFailure)) throw error;
    return [error.message, ...(await explainFailure(client, await client.inspect(id).catch(() => undefined)))];
  }
}
