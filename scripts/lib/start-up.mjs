// Changes to the bundle that make berth start faster. test/unit/bundle.test.ts fails if a package upgrade undoes one.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { programPath } from './setup.mjs';

const require = createRequire(import.meta.url);

const parserConstants = require('undici/lib/llhttp/constants.js');

/** Edits to the source of dependencies. The build fails if the text to replace is no longer found. */
const PATCHES = [
  {
    why: 'Touching process.stdin or stdout makes a shared pipe non-blocking, and loads node:net and node:tty.',
    file: /clipanion[\\/]lib[\\/]advanced[\\/]Cli\.mjs$/,
    edits: [[/Cli\.defaultContext = \{[^}]*\};/, 'Cli.defaultContext = {};']],
  },
  {
    why: "berth never uses HTTP/2, which would load node:http2, node:tls and undici's fetch.",
    file: /undici[\\/]lib[\\/]dispatcher[\\/]client\.js$/,
    edits: [
      ["require('./client-h2.js')", 'null'],
      // node:http is needed only for the default header size limit, which berth sets itself.
      ["require('node:http')", 'null'],
    ],
  },
  {
    why: 'node:http is needed only to recognise an IncomingMessage as a request body, and berth sends none. The tree of header names is a cache that takes longer to build than it saves in a few calls.',
    file: /undici[\\/]lib[\\/]core[\\/]util\.js$/,
    edits: [
      ["require('node:http')", '{ IncomingMessage: class {} }'],
      ["require('./tree')", '{ tree: { lookup: () => null } }'],
    ],
  },
  {
    why: 'berth sends no FormData, which would load all of fetch. It needs only one build of the parser, and two of its tables.',
    file: /undici[\\/]lib[\\/]dispatcher[\\/]client-h1\.js$/,
    edits: [
      ["require('../web/fetch/body.js').extractBody", 'null'],
      [/process\.env\.JEST_WORKER_ID \? [^\n]*/, 'undefined'],
      ['if (useWasmSIMD) {', 'if (false) {'],
      [
        "require('../llhttp/constants.js')",
        JSON.stringify({ ERROR: parserConstants.ERROR, TYPE: parserConstants.TYPE }),
      ],
      [
        'llhttpInstance = lazyllhttp()',
        `llhttpInstance = require(${JSON.stringify(programPath('tiering-budget.mjs'))}).withLargeTieringBudget(lazyllhttp)`,
      ],
    ],
  },
];

export const startUpPlugin = {
  name: 'start-up',
  setup(build) {
    const applied = new Set();

    build.onResolve({ filter: /^undici$/ }, () => ({ path: programPath('undici-client.mjs') }));
    build.onResolve({ filter: /^node:assert$/ }, () => ({ path: programPath('small-assert.cjs') }));

    // clipanion's ES modules are used, so that its unused parts can be left out.
    build.onResolve({ filter: /^clipanion$/ }, () => ({
      path: require.resolve('clipanion').replace(/\.js$/, '.mjs'),
      sideEffects: false,
    }));
    // clipanion's platform module for Node loads node:tty only to choose colours, and berth never prints its output.
    build.onResolve({ filter: /^\.\.\/platform/ }, ({ importer }) =>
      importer.includes('clipanion') ? { path: join(dirname(importer), '../platform/browser.mjs') } : undefined,
    );

    for (const patch of PATCHES) {
      build.onLoad({ filter: patch.file }, ({ path }) => {
        let contents = readFileSync(path, 'utf8');
        for (const [from, to] of patch.edits) {
          const edited = contents.replace(from, to);
          if (edited === contents) throw new Error(`${path} no longer has ${from}. The edit's reason: ${patch.why}`);
          contents = edited;
        }
        applied.add(patch);
        return { contents };
      });
    }
    build.onEnd(({ errors }) => {
      const missed = errors.length > 0 ? [] : PATCHES.filter((patch) => !applied.has(patch));
      return { errors: missed.map(({ file }) => ({ text: `no bundled file matches ${file}` })) };
    });
  },
};
