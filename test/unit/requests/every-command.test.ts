import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { tree } from '../../../commands/index.ts';
import { syntaxOf } from '../../../src/cli/command.ts';
import { isGroup } from '../../../src/cli/tree.ts';

/** Commands whose flags put nothing into a request to the engine. */
const NO_REQUEST = [
  ...['completion', 'version', 'system df', 'system doctor', 'system info', 'container export'],
  ...['context create', 'context inspect', 'context ls', 'context rm', 'context update'],
  ...['manifest annotate', 'manifest create', 'manifest inspect', 'manifest push'],
  ...['config inspect', 'node inspect', 'secret inspect', 'service inspect', 'stack config'],
];

/** The flags of these commands control many calls, so test/engines tests them on a real engine. */
const ON_A_REAL_ENGINE = [
  ...['container debug', 'container port-forward', 'container recreate'],
  ...['image send', 'volume export', 'volume import'],
];

function* leaves(group) {
  for (const node of group.children) yield* isGroup(node) ? leaves(node) : [node];
}

/**
 * Finds the commands that a test file passes to flagTable. A placeholder in a name is replaced by each quoted word in
 * the file.
 */
function tabledIn(source) {
  if (!source.includes('support/flag-table.ts')) return [];
  const quoted = [...source.matchAll(/'([a-z-]+)'/g)].map(([, word]) => word);
  return [...source.matchAll(/\bcommand: ['`](.+?)['`]/g)].flatMap(([, command]) =>
    command.includes('$') ? quoted.map((word) => command.replace(/\$\{\w+\}/, word)) : [command],
  );
}

test('every command with flags has a flag table, or is listed as building no request', async () => {
  const files = readdirSync('test/unit', { recursive: true }).filter((name) => name.endsWith('.test.ts'));
  const tabled = files.flatMap((name) => tabledIn(readFileSync(join('test/unit', name), 'utf8')));
  const commands = new Set(await Promise.all([...leaves(tree)].map(async (node) => (await node.load()).default)));
  const withoutTable = [...commands]
    .filter((command) => Object.keys(syntaxOf(command).flags).length > 0)
    .map(({ paths }) => paths.map((path) => path.join(' ')))
    .filter((spellings) => !spellings.some((words) => tabled.includes(words)))
    .map(([longForm]) => longForm);
  const excused = [...NO_REQUEST, ...ON_A_REAL_ENGINE];
  expect(withoutTable.filter((command) => !excused.includes(command))).toEqual([]);
});
