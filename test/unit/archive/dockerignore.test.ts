import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { IgnoreRules } from '../../../src/archive/dockerignore.ts';
import { treeEntries } from '../../../src/archive/tree.ts';
import { unpackEntries } from '../../../src/archive/unpack.ts';
import { fakeEngineInProcess } from '../../support/fake-engine.ts';
import { holds, resultOrRefusal } from '../../support/properties.ts';
import { isBerth, temporaryFolder } from '../../support/shell.ts';

const isBuildFile = (name) => name === 'Dockerfile' || name === '.dockerignore';

/**
 * Creates a build context. For the text of a .dockerignore, `selected` gives the names that the rules select, and
 * `sent` gives those that the CLI sends. Both resolve to undefined if the rules are refused.
 */
async function contextOf(files) {
  const root = temporaryFolder();
  for (const file of [...files, 'Dockerfile']) {
    mkdirSync(dirname(join(root, file)), { recursive: true });
    writeFileSync(join(root, file), '');
  }
  const engine = await fakeEngineInProcess({ 'POST /build': { aux: { ID: 'sha256:1' } } });
  const namesOf = async (entries) => {
    const names = [];
    for await (const { header } of entries) if (!isBuildFile(header.name)) names.push(header.name);
    return names;
  };
  return {
    async selected(text) {
      writeFileSync(join(root, '.dockerignore'), text);
      const entries = resultOrRefusal(() => {
        const rules = new IgnoreRules(text);
        for (const file of ['.dockerignore', 'Dockerfile']) rules.keep(file);
        return [...treeEntries(root, '', { select: (name) => rules.select(name) })];
      });
      return entries && namesOf(entries);
    },
    async sent(text) {
      writeFileSync(join(root, '.dockerignore'), text);
      const output = await engine.shCli(`DOCKER_BUILDKIT=0 status docker build ${root}`);
      return output.endsWith('[exit 0]\n') ? namesOf(unpackEntries([engine.calls.at(-1).body])) : undefined;
    },
  };
}

/**
 * Each row has the lines of .dockerignore, the files that are sent, and the files that are excluded. BERTH_TEST_CLI can
 * confirm the rows with docker.
 */
const VERDICTS = [
  ['**/.env,!src', 'src/main.c', 'src/.env .env'],
  ['src/.env,!src', 'src/main.c', 'src/.env'],
  ['**/.env,src,!src', 'src/.env src/main.c', '.env'],
  ['*,!src,**/.env', 'src/main.c', 'src/.env other'],
  ['*,!src,src/a,!src', 'src/b', 'src/a other'],
  ['d,!d/keep', 'd/keep', 'd/other'],
  ['d,!**/keep', 'keep', 'd/keep'],
  ['d,!**/keep,!d/none', 'd/keep', 'd/sub/keep'],
  ['!d,d,!**/keep', 'd/keep', 'd/other'],
  ['*.log', 'd/a.log', 'a.log .log'],
  ['**.log', 'a.logs', 'a.log d/a.log'],
  ['**a?', 'ba1', 'a1 d/a1'],
  ['a**', 'ba', 'a ab ac/d'],
  ['a**b', 'axb', 'ab ax/b'],
  ['/a, ./b/ ,c/../d', 'c', 'a b d'],
  ['#a, #b', '#a', '#b'],
  ['*,/!a,! b', 'a b', 'c'],
  ['[!a]', 'b', 'a !'],
  ['[^a]', 'a', 'b !'],
  ['d[^a]x', 'dax', 'dbx d/x'],
  ['[[:digit:]]', 'a', '1'],
  ['a\\d', 'ad', 'a1'],
  ['a\\*', 'ab', 'a*'],
  ['^a*,b^*', 'b^ ^a', 'a'],
  ['(a|b)+{1}$*', 'a', '(a|b)+{1}$'],
  ['?', 'ab', 'é 😀'],
  ['!a*[', 'a', ''],
];

test.each(VERDICTS)('the rules %s send %s, and exclude %s', async (lines, wanted, unwanted) => {
  const { selected, sent } = await contextOf(`${wanted} ${unwanted}`.trim().split(' '));
  const names = await (isBerth ? selected : sent)(lines.replaceAll(',', '\n'));
  expect(names.filter((name) => !name.endsWith('/'))).toEqual(wanted.split(' ').sort());
});

test.each(['!', '!/', '[', 'a*[', '[a-]', '[]a]', '[z-a]', 'a\\', 'src\\main'])(
  'the pattern %s is refused',
  async (text) => {
    const { selected, sent } = await contextOf(['a']);
    expect(await (isBerth ? selected : sent)(text)).toBeUndefined();
  },
);

test('the CLI sends what the rules select', async () => {
  const names = ['a', 'b.x', '.e', 'ab', '1'];
  const folders = ['', 'b/', 'b/b/', 'b/c/', 'c/', 'c/b/', 'c/b/c/'];
  const { selected, sent } = await contextOf(folders.flatMap((folder) => names.map((name) => folder + name)));
  const oddities = String.raw`? . .. [ab] [^a] [!a] [a-c] [*] [[:alpha:]] \d \. \b ^ $ ] ! ** *`.split(' ');
  const part = fc.oneof(
    { weight: 8, arbitrary: fc.constantFrom('b', 'c') },
    { weight: 8, arbitrary: fc.constantFrom(...names, '*', '**', '*.x') },
    { weight: 3, arbitrary: fc.string({ unit: fc.constantFrom(...oddities, 'a', 'b', '.x'), maxLength: 3 }) },
  );
  const line = fc
    .tuple(fc.constantFrom('', '', '!', '!', '/', '! /'), fc.array(part, { minLength: 1, maxLength: 3 }))
    .map(([mark, parts]) => mark + parts.join('/'));
  const text = fc.array(line, { minLength: 2, maxLength: 8 }).map((lines) => lines.join('\n'));
  const property = fc.asyncProperty(text, async (rules) => {
    expect(await sent(rules)).toEqual(await selected(rules));
  });
  // Each case starts the CLI, so berth gets only a few. docker gets the full number, since only it can disagree.
  await (isBerth ? fc.assert(property, { seed: 28, numRuns: 6 }) : holds(property));
});
