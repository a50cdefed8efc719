import type { Engine } from '../../../engine/engine.ts';
import { subscribe } from '../../../engine/events.ts';
import type { Container } from '../../../engine/types/container.ts';
import { binarySize } from '../../../format/human.ts';
import type { Explanation } from './exit-codes.ts';
import { probe } from './probe.ts';

const SIGKILL_EXIT_CODE = 137;

/** The engine may record an event a moment after the exit that it caused. */
const EVENT_DELAY_S = 0.5;

/** A process that the kernel has killed exits within this time, even if it has a lot of memory to release. */
const DYING_S = 10;

/**
 * The engine sets OOMKilled when any process in a container runs out of memory. We blame memory for the main process
 * only if it was killed by SIGKILL and the engine's recent events show no other reason for that.
 */
export async function diedOfMemory(engine: Engine, { Id, State }: Container): Promise<boolean> {
  if (!State.OOMKilled || State.ExitCode !== SIGKILL_EXIT_CODE) return false;
  const [started, finished] = [Date.parse(State.StartedAt) / 1000, Date.parse(State.FinishedAt ?? '') / 1000];
  if (!(started <= finished)) return true;
  const diedOtherwise = await probe(engine, async (bounded) => {
    const range = { since: started.toFixed(9), until: (finished + EVENT_DELAY_S).toFixed(9) };
    let lastShortage: number | undefined;
    for await (const { Action, Actor, time } of await subscribe(bounded, [['container', Id]], range)) {
      if (Action === 'kill' && Actor.Attributes?.signal === '9') return true;
      if (Action === 'oom') lastShortage = time;
    }
    return lastShortage !== undefined && finished - lastShortage > DYING_S;
  });
  return !diedOtherwise;
}

export function explainDeathByMemory({ HostConfig: { Memory } }: Container): Explanation {
  if (Memory)
    return [
      `It ran out of memory, and the kernel killed it: its limit is ${binarySize(Memory)}.`,
      'Raise the limit with "update --memory", or make the program use less.',
    ];
  return [
    'The host ran out of memory, and the kernel killed it. It has no limit of its own.',
    'Free memory on the host, or limit its containers with --memory.',
  ];
}

/** Explains an out-of-memory kill that the container's main process survived. */
export function explainLostChild(container: Container): Explanation {
  const { Memory } = container.HostConfig;
  const limit = Memory ? `The container's limit is ${binarySize(Memory)}.` : 'The container has no limit of its own.';
  return [
    `Earlier, a child process ran out of memory and was ended, but the main process survived that. ${limit}`,
    explainDeathByMemory(container)[1],
  ];
}
