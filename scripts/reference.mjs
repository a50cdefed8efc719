// Writes docs/reference.md from the command tree. With --check, fails if that would change it.
import { readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { build } from './lib/bundle.mjs';
import { root } from './lib/setup.mjs';

const sources = [
  'commands/index',
  'src/cli/tree',
  'src/cli/command',
  'src/cli/help',
  'src/cli/global-flags',
  'src/flags/flag',
];
// The start-up edits expect to find the whole program.
const contents = `${sources.map((file) => `export * from './${file}.ts';`).join('')} export const all = () => import('./src/main.ts');`;
const outfile = join(root, 'node_modules/.cache/tree.cjs');
await build({
  entryPoints: undefined,
  stdin: { contents, resolveDir: root },
  outfile,
  platform: 'node',
  define: { IS_BINARY: 'false' },
});
const { tree, walk, isGroup, spellingsOf, flagsOf, usageLine, visibleFlags, describeFlag, globalFlags, spelling } =
  createRequire(import.meta.url)(outfile);

function flagTable(flags) {
  const rows = visibleFlags(flags).map((flag) => {
    const cells = [
      `\`${spelling(flag)}${flag.valueName ? ` ${flag.valueName}` : ''}\``,
      describeFlag(flag).replaceAll('|', '\\|'),
      flag.since ?? '',
    ];
    return `| ${cells.join(' | ')} |`;
  });
  return rows.length > 0 && ['| Flag | Meaning | Needs API |', '| --- | --- | --- |', ...rows].join('\n');
}

const parts = [
  '# Command reference',
  'Generated from the command tree by `npm run docs`.',
  '## Global flags',
  'They come before the command.',
  flagTable(globalFlags),
  '## Commands',
];
for (const { words, node } of [...walk(tree)].sort((a, b) => (a.words.join(' ') < b.words.join(' ') ? -1 : 1))) {
  if (isGroup(node)) continue;
  const [longForm, ...others] = spellingsOf(tree, node);
  if (longForm !== words.join(' ')) continue;
  const { default: command } = await node.load();
  const lines = [
    usageLine(`berth ${longForm}`, command.syntax, flagsOf(command)),
    ...(command.syntax.examples ?? []).map((example) => `berth ${example}`),
  ];
  parts.push(
    `### \`berth ${longForm}\``,
    `${node.summary}.${others.length > 0 ? ` Also ${others.map((name) => `\`${name}\``).join(', ')}.` : ''}`,
    `\`\`\`\n${lines.join('\n')}\n\`\`\``,
    flagTable(flagsOf(command)),
  );
}

const page = `${parts.filter(Boolean).join('\n\n')}\n`;
const path = join(root, 'docs/reference.md');
if (!process.argv.includes('--check')) writeFileSync(path, page);
else if (readFileSync(path, 'utf8') !== page) throw new Error('docs/reference.md is out of date: run "npm run docs"');
