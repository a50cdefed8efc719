import fc from 'fast-check';
import { BerthError } from '../../src/base/errors.ts';

/** Checks a property with a fixed seed. FUZZ_SEED changes the seed, and FUZZ_RUNS sets the number of cases. */
export function holds(property) {
  return fc.assert(property, {
    seed: Number(process.env.FUZZ_SEED ?? 28),
    numRuns: Number(process.env.FUZZ_RUNS ?? 300),
  });
}

/**
 * Generates text from the tokens of a grammar, plus some random characters. This reaches far more of a parser than
 * random text does.
 */
export function textOf(pieces, maxLength = 12) {
  const piece = fc.oneof(
    { weight: 12, arbitrary: fc.constantFrom(...pieces) },
    { weight: 1, arbitrary: fc.string({ unit: 'grapheme', maxLength: 3 }) },
  );
  return fc.array(piece, { maxLength, size: 'max' }).map((parts) => parts.join(''));
}

/** Returns the step's result, or undefined if it throws a BerthError that has a message. Any other error is thrown. */
export function resultOrRefusal(step) {
  try {
    return step();
  } catch (error) {
    if (error instanceof BerthError && error.message) return undefined;
    throw error;
  }
}

/** The settings for a property test that uses a real engine. ENGINE_RUNS overrides the number of cases. */
export function engineRuns(count) {
  return {
    seed: Number(process.env.FUZZ_SEED ?? 28),
    numRuns: Number(process.env.ENGINE_RUNS ?? count),
    endOnFailure: true,
  };
}
