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
const { tree, walk, isGroup, syntaxOf, usageLine, visibleFlags, describeFlag, globalFlags, spelling } = createRequire(
  import.meta.url,
)(outfile);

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

/** A long list of flags stands under the topics that they are declared in. */
function flagTables(flags) {
  const topics = [...new Set(Object.values(flags).flatMap(({ topic }) => topic ?? []))];
  if (topics.length < 2) return [flagTable(flags)];
  const under = (wanted) => Object.fromEntries(Object.entries(flags).filter(([, { topic }]) => topic === wanted));
  return [undefined, ...topics].flatMap((topic) => [`#### ${topic ?? 'General'}`, flagTable(under(topic))]);
}

const leaves = [...walk(tree)].filter(({ node }) => !isGroup(node));
const commands = [...new Set(await Promise.all(leaves.map(async ({ node }) => (await node.load()).default)))]
  .map((command) => ({ command, spellings: command.paths.map((words) => words.join(' ')) }))
  .sort((a, b) => (a.spellings[0] < b.spellings[0] ? -1 : 1));

function index() {
  const link = (text, { spellings }) => `[${text}](#berth-${spellings[0].replaceAll(' ', '-')})`;
  const linksIn = (group) =>
    commands
      .flatMap((entry) => entry.command.paths.map((words) => ({ words, entry })))
      .filter(({ words, entry }) =>
        group
          ? words[0] === group && entry.command.paths.find(([first]) => first === group) === words
          : words.length === 1,
      )
      .sort((a, b) => (a.words.at(-1) < b.words.at(-1) ? -1 : 1))
      .map(({ words, entry }) => link(words.at(-1), entry));
  const groups = tree.children.filter(isGroup).map(({ name }) => name);
  const rows = [undefined, ...groups.sort()].map(
    (group) => `| \`berth${group ? ` ${group}` : ''}\` | ${linksIn(group).join(', ')} |`,
  );
  return ['| After | Commands |', '| --- | --- |', ...rows].join('\n');
}

function section({ command, spellings: [longForm, ...others] }) {
  const syntax = syntaxOf(command);
  const { description, examples = [] } = command.usage;
  const lines = [
    usageLine(`berth ${longForm}`, syntax),
    ...examples.map(([purpose, example]) => `\n# ${purpose}\n${example.replace('$0', 'berth')}`),
  ];
  return [
    `### \`berth ${longForm}\``,
    `${description}.${others.length > 0 ? ` Also ${others.map((name) => `\`${name}\``).join(', ')}.` : ''}`,
    `\`\`\`\n${lines.join('\n')}\n\`\`\``,
    ...flagTables(syntax.flags),
  ];
}

const parts = [
  '# Command reference',
  'Generated from the command tree by `npm run docs`. What docker lacks is marked [berth only].',
  '## Index',
  index(),
  '## Global flags',
  'They come before the command.',
  flagTable(globalFlags),
  '## Commands',
  ...commands.flatMap(section),
];

const page = `${parts.filter(Boolean).join('\n\n')}\n`;
const path = join(root, 'docs/reference.md');
if (!process.argv.includes('--check')) writeFileSync(path, page);
else if (readFileSync(path, 'utf8') !== page) throw new Error('docs/reference.md is out of date: run "npm run docs"');
