// compile-fully.mjs FOLDER NAME...: writes a code cache beside each of these pieces, with all of its functions.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setFlagsFromString } from 'node:v8';
import { Script } from 'node:vm';

const [folder, ...names] = process.argv.slice(2);
for (const name of names) {
  // V8 compiles a function when it is first called, unless this is set. A cache records the flags, so it is put back.
  setFlagsFromString('--no-lazy');
  const script = new Script(readFileSync(join(folder, name), 'utf8'), { filename: `./${name}` });
  setFlagsFromString('--lazy');
  writeFileSync(join(folder, `${name}.cache`), script.createCachedData());
}
