import fc from 'fast-check';
import { BerthError } from '../../src/base/errors.ts';

/** Seeded and quick. FUZZ_RUNS and FUZZ_SEED make a long run of the same tests. */
export function holds(property) {
  return fc.assert(property, {
    seed: Number(process.env.FUZZ_SEED ?? 28),
    numRuns: Number(process.env.FUZZ_RUNS ?? 300),
  });
}

/** Text put together from a grammar's own pieces, with some noise, which gets much deeper than noise alone. */
export function textOf(pieces, maxLength = 12) {
  const piece = fc.oneof(
    { weight: 12, arbitrary: fc.constantFrom(...pieces) },
    { weight: 1, arbitrary: fc.string({ unit: 'grapheme', maxLength: 3 }) },
  );
  return fc.array(piece, { maxLength, size: 'max' }).map((parts) => parts.join(''));
}

/** The step's result, or undefined when it refuses with an error of ours that says something. */
export function resultOrRefusal(step) {
  try {
    return step();
  } catch (error) {
    if (error instanceof BerthError && error.message) return undefined;
    throw error;
  }
}

/** The settings of a property test whose every run works a real engine. ENGINE_RUNS makes it longer. */
export function engineRuns(count) {
  return {
    seed: Number(process.env.FUZZ_SEED ?? 28),
    numRuns: Number(process.env.ENGINE_RUNS ?? count),
    endOnFailure: true,
  };
}
