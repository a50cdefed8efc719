// Usage: compile-fully.mjs FOLDER NAME...
// Writes a code cache next to each named piece, with all of its functions compiled.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setFlagsFromString } from 'node:v8';
import { Script } from 'node:vm';

const [folder, ...names] = process.argv.slice(2);
for (const name of names) {
  // Without this flag, V8 compiles a function only when it is first called. A cache records the flags, so the default
  // is restored before the cache is created.
  setFlagsFromString('--no-lazy');
  const script = new Script(readFileSync(join(folder, name), 'utf8'), { filename: `./${name}` });
  setFlagsFromString('--lazy');
  writeFileSync(join(folder, `${name}.cache`), script.createCachedData());
}
