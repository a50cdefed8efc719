import { Script } from 'node:vm';

/**
 * Runs the pieces, starting with "main.js". `read(name)` returns a piece's source and its code cache. `onCompiled(name,
 * script)` is called for each piece before it runs.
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
