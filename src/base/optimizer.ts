/**
 * Turns off V8's optimising compilers for the rest of the process. Hundreds of short calls make V8 optimise a lot of
 * code, but the command ends before that work pays off. V8 rejects code caches afterwards, so call this only after the
 * command's code is loaded.
 */
export function stopOptimizing(): void {
  process.getBuiltinModule('node:v8').setFlagsFromString('--no-maglev --no-turbofan');
}
