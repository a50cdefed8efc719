/**
 * Turns V8's optimising compilers off for the rest of the process. Hundreds of short calls make much code just warm
 * enough for them, and the command ends before their work pays. V8 rejects code caches from then on, so call this once
 * the code that the command needs is loaded.
 */
export function stopOptimizing(): void {
  process.getBuiltinModule('node:v8').setFlagsFromString('--no-maglev --no-turbofan');
}
