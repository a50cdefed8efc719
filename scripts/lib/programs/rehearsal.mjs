// Runs the pieces in its own folder, and saves their code caches. Each run starts from the caches of the previous run,
// and adds the functions that it called.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { loadPieces } from './load-pieces.mjs';

const folder = dirname(process.argv[1]);
const cachePath = (name) => join(folder, `${name}.cache`);
const scripts = new Map();

function read(name) {
  const cache = existsSync(cachePath(name)) ? readFileSync(cachePath(name)) : undefined;
  return [readFileSync(join(folder, name), 'utf8'), cache];
}

process.on('exit', () => {
  for (const [name, script] of scripts) writeFileSync(cachePath(name), script.createCachedData());
});
loadPieces(read, (name, script) => scripts.set(name, script));
