import { setFlagsFromString } from 'node:v8';

/**
 * After one reply, V8 would optimise undici's parser on another thread, and exiting would wait over 100 ms for that. So
 * the parser is compiled with a budget that only a long stream uses up. The binary then restores the flag's default,
 * because V8 rejects every code cache while a flag differs.
 */
export function withLargeTieringBudget(compile) {
  setFlagsFromString('--wasm-tiering-budget=2000000000');
  const compiled = compile();
  if (IS_BINARY) setFlagsFromString('--wasm-tiering-budget=13000000');
  return compiled;
}
