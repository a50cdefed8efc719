import type { Replacer } from '../containers/run/create.ts';

/** `run` and `create` load the code of swaps only when they are given --replace. */
export const replaceLazily: Replacer = async (io, engine, wanted) =>
  (await import('./replace.ts')).replaceContainer(io, engine, wanted);
