// Writes docs/reference.md from the command tree. With --check, fails if that would change it.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { byTopic, loadCommandTree } from './lib/command-tree.mjs';
import { root } from './lib/setup.mjs';

const { tree, commands, isGroup, syntaxOf, usageLine, visibleFlags, describeFlag, globalFlags, spelling } =
  await loadCommandTree();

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

function flagTables(flags) {
  return byTopic(flags).flatMap(([topic, some]) => [topic && `#### ${topic}`, flagTable(some)]);
}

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
  const { description, details, examples = [] } = command.usage;
  const lines = [
    usageLine(`berth ${longForm}`, syntax),
    ...examples.map(([purpose, example]) => `\n# ${purpose}\n${example.replace('$0', 'berth')}`),
  ];
  return [
    `### \`berth ${longForm}\``,
    `${description}.${others.length > 0 ? ` Also ${others.map((name) => `\`${name}\``).join(', ')}.` : ''}`,
    ...(details ? [details] : []),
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
