import { awaitedLater, limitConcurrency } from '../base/concurrency.ts';
import { BerthError, messageOf } from '../base/errors.ts';
import type { Io } from '../cli/io.ts';
import { isNotFound } from '../engine/errors.ts';

/** The maximum number of concurrent calls when a command works on many objects. */
export const MAX_PARALLEL_CALLS = 50;

export interface TargetOptions {
  /** How many targets are processed at a time. The default is one, because the order of arguments may matter. */
  width?: number;
  /** A target that does not exist is reported, but does not count as a failure. --force uses this. */
  forgivesMissing?: boolean;
  /**
   * If set, each failure is printed in order instead of at the end, and this summary of the failed targets comes last.
   */
  summary?: (failed: string[]) => string;
}

/**
 * Runs the action on every target, and continues after a failure. For each success, in argument order, it prints the
 * action's result or else the target's name. The failures are thrown together at the end.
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

/** Throws one error with a line for each of the errors. Does nothing if there are none. */
export function throwTogether(errors: readonly unknown[]): void {
  if (errors.length === 0) return;
  throw errors.find((error) => !(error instanceof BerthError)) ?? new BerthError(errors.map(messageOf).join('\n'));
}
