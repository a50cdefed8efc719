import { expect, test } from 'vitest';
import { tree } from '../../../commands/index.ts';
import { isGroup } from '../../../src/cli/tree.ts';
import { fakeEngine } from '../../support/fake-engine.ts';

function* spellings(group, above = []) {
  for (const node of group.children)
    for (const word of [node.name, ...(node.aliases ?? [])])
      if (isGroup(node)) yield* spellings(node, [...above, word]);
      else yield { words: [...above, word].join(' '), node };
}

test('each command declares exactly the paths that the tree loads it for', async () => {
  const routed = new Map();
  for (const { words, node } of spellings(tree)) {
    const { default: command } = await node.load();
    routed.set(command, [...(routed.get(command) ?? []), words]);
  }
  for (const [command, words] of routed) {
    expect(command.paths.map((path) => path.join(' ')).sort()).toEqual(words.sort());
    expect(command.usage.description).toMatch(/^[A-Z]\w+ ./);
  }
});

test('arguments are passed on as typed, even those that have a special meaning to clipanion', async () => {
  const engine = await fakeEngine({ 'POST /containers/web/exec': { Id: 'e' }, 'POST /exec/e/start': {} });
  await engine.sh(String.raw`docker exec -d web -- -h --help '' $'\001' = constructor`);
  const [{ body }] = engine.callsTo('POST /containers/web/exec');
  expect(JSON.parse(body).Cmd).toEqual(['--', '-h', '--help', '', '\x01', '=', 'constructor']);
});

test('tens of thousands of arguments are passed on completely and in order', async () => {
  const engine = await fakeEngine({ 'POST /containers/web/exec': { Id: 'e' }, 'POST /exec/e/start': {} });
  await engine.sh("docker exec -d web $(seq 30000) ''");
  const [{ body }] = engine.callsTo('POST /containers/web/exec');
  expect(JSON.parse(body).Cmd).toEqual([...Array.from({ length: 30000 }, (_, at) => String(at + 1)), '']);
});
