import { awaitedLater, limitConcurrency } from '../base/concurrency.ts';
import { BerthError, messageOf } from '../base/errors.ts';
import type { Io } from '../cli/io.ts';
import { isNotFound } from '../engine/errors.ts';

/** How many calls are in flight at most when a command works on many objects. */
export const MAX_PARALLEL_CALLS = 50;

export interface TargetOptions {
  /** How many are worked on at a time. By default one, since the order of arguments may matter. */
  width?: number;
  /** As with --force: a target that does not exist is mentioned, but is no failure. */
  forgivesMissing?: boolean;
  /** Prints each failure in its turn rather than all at the end, and then this line about the targets that failed. */
  summary?: (failed: string[]) => string;
}

/**
 * Does the same to every target, and goes on past a failure. For each success it prints, in argument order, what the
 * action resolves to, or else the target's name. The failures are thrown together at the end.
 */
export async function forEachTarget(
  io: Io,
  targets: readonly string[],
  action: (target: string) => Promise<readonly string[]> | Promise<void>,
  { width = 1, forgivesMissing, summary }: TargetOptions = {},
): Promise<void> {
  const gate = limitConcurrency(width);
  const outcomes = targets.map((target) => ({
    target,
    lines: awaitedLater(gate<readonly string[] | unknown>(() => action(target))),
  }));
  const failures: { target: string; error: unknown }[] = [];
  for (const { target, lines } of outcomes) {
    try {
      for (const line of ((await lines) as readonly string[] | undefined) ?? [target]) io.stdout.line(line);
    } catch (error) {
      const isForgiven = forgivesMissing && isNotFound(error);
      if ((isForgiven || summary) && !io.signal.aborted) io.stderr.line(messageOf(error));
      if (!isForgiven) failures.push({ target, error });
    }
  }
  if (summary && failures.length > 0) throw new BerthError(summary(failures.map(({ target }) => target)));
  throwTogether(failures.map(({ error }) => error));
}

/** Throws the errors as one, a line each. Does nothing when there are none. */
export function throwTogether(errors: readonly unknown[]): void {
  if (errors.length === 0) return;
  throw errors.find((error) => !(error instanceof BerthError)) ?? new BerthError(errors.map(messageOf).join('\n'));
}
