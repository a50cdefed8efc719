import { Script } from 'node:vm';

/**
 * Runs the pieces, starting at "main.js". `read(name)` gives a piece's source and its code cache, and
 * `onCompiled(name, script)` is told of each piece before it runs.
 */
export function loadPieces(read, onCompiled) {
  const loaded = new Map();
  function load(name) {
    if (!name.startsWith('./')) return process.getBuiltinModule(name);
    if (!loaded.has(name)) {
      const [source, cachedData] = read(name);
      const script = new Script(source, { filename: name, cachedData });
      onCompiled(name, script);
      const module = { exports: {} };
      script.runInThisContext()(module, load);
      loaded.set(name, module);
    }
    return loaded.get(name).exports;
  }
  load('./main.js');
}
