// What the bundle does to start fast. test/unit/bundle.test.ts fails when an upgrade of a package defeats one of these.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { programPath } from './setup.mjs';

const require = createRequire(import.meta.url);

const parserConstants = require('undici/lib/llhttp/constants.js');

/** Edits to packages' sources. The build fails if one no longer finds its text. */
const PATCHES = [
  {
    why: 'Touching process.stdin or stdout makes a shared pipe non-blocking, and loads node:net and node:tty.',
    file: /clipanion[\\/]lib[\\/]advanced[\\/]Cli\.mjs$/,
    edits: [[/Cli\.defaultContext = \{[^}]*\};/, 'Cli.defaultContext = {};']],
  },
  {
    why: "We never speak HTTP/2, which would load node:http2, node:tls and undici's fetch.",
    file: /undici[\\/]lib[\\/]dispatcher[\\/]client\.js$/,
    edits: [
      ["require('./client-h2.js')", 'null'],
      // It is wanted only for the default size of headers, which we give ourselves.
      ["require('node:http')", 'null'],
    ],
  },
  {
    why: 'node:http is wanted only to recognise a request body of its making, and we send none. The tree of header names is a cache that costs more to build than a few calls gain.',
    file: /undici[\\/]lib[\\/]core[\\/]util\.js$/,
    edits: [
      ["require('node:http')", '{ IncomingMessage: class {} }'],
      ["require('./tree')", '{ tree: { lookup: () => null } }'],
    ],
  },
  {
    why: 'We send no FormData, which would bring all of fetch along, and need one build of the parser and two of its tables.',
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

    // As ES modules, clipanion's unused parts can be left out.
    build.onResolve({ filter: /^clipanion$/ }, () => ({
      path: require.resolve('clipanion').replace(/\.js$/, '.mjs'),
      sideEffects: false,
    }));
    // Its module for Node loads node:tty, to choose colours for output that we never let it print.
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
