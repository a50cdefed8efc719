// Loads the command tree for the scripts that generate documentation from it.
import { mkdtempSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { build } from './bundle.mjs';
import { root } from './setup.mjs';

const SOURCES = [
  'commands/index',
  'src/cli/tree',
  'src/cli/command',
  'src/cli/help',
  'src/cli/global-flags',
  'src/flags/flag',
];

async function importSources() {
  // main.ts is included because the start-up plugin fails unless it finds every file that it patches.
  const contents = `${SOURCES.map((file) => `export * from './${file}.ts';`).join('')} export const all = () => import('./src/main.ts');`;
  const folder = mkdtempSync(join(tmpdir(), 'berth-tree-'));
  const outfile = join(folder, 'tree.cjs');
  try {
    await build({
      entryPoints: undefined,
      stdin: { contents, resolveDir: root },
      outfile,
      platform: 'node',
      define: { IS_BINARY: 'false' },
    });
    return createRequire(import.meta.url)(outfile);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/**
 * Resolves to the exports of SOURCES, plus `commands`. That lists each visible command once, with its spellings,
 * longest first.
 */
export async function loadCommandTree() {
  const exported = await importSources();
  const { tree, walk, isGroup } = exported;
  const leaves = [...walk(tree)].filter(({ node }) => !isGroup(node));
  const commands = [...new Set(await Promise.all(leaves.map(async ({ node }) => (await node.load()).default)))]
    .map((command) => ({ command, spellings: command.paths.map((words) => words.join(' ')) }))
    .sort((a, b) => (a.spellings[0] < b.spellings[0] ? -1 : 1));
  return { ...exported, commands };
}

/**
 * Returns pairs of a heading and its flags. Flags are grouped by their declared topics if there are at least two
 * topics. Otherwise there is one group without a heading.
 */
export function byTopic(flags) {
  const topics = [...new Set(Object.values(flags).flatMap(({ topic }) => topic ?? []))];
  if (topics.length < 2) return [[undefined, flags]];
  const under = (wanted) => Object.fromEntries(Object.entries(flags).filter(([, { topic }]) => topic === wanted));
  return [undefined, ...topics].map((topic) => [topic ?? 'General', under(topic)]);
}
