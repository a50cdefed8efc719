// Generates man pages from the same command tree and text as --help.
import { byTopic, loadCommandTree } from '../command-tree.mjs';

/** roff would turn these into typographic dashes and quotes, which a shell does not understand when they are pasted. */
const ESCAPES = { '\\': '\\e', '-': '\\-', "'": '\\(aq', '"': '\\(dq', '`': '\\(ga', '^': '\\(ha', '~': '\\(ti' };

/** Escapes text so that roff prints it literally. roff would read a line that starts with a dot as a command. */
export function escapeRoff(text) {
  const codePoint = (character) => character.codePointAt(0).toString(16).toUpperCase().padStart(4, '0');
  return text
    .replace(/[\\\-'"`^~]|\P{ASCII}/gu, (character) => ESCAPES[character] ?? `\\[u${codePoint(character)}]`)
    .replace(/^\./gm, '\\&.');
}

const bold = (text) => `\\fB${escapeRoff(text)}\\fR`;
const pageName = (words) => ['berth', ...words].join('-');
const reference = (words) => `${bold(pageName(words))}(1)`;
const section = (title, lines) => (lines.length > 0 ? [`.SH ${title}`, ...lines] : []);

function optionLines(flags, { visibleFlags, spelling, describeFlag }) {
  return byTopic(flags).flatMap(([topic, some]) => {
    const entries = visibleFlags(some).flatMap((flag) => [
      '.TP',
      bold(spelling(flag)) + (flag.valueName ? ` \\fI${escapeRoff(flag.valueName)}\\fR` : ''),
      escapeRoff(describeFlag(flag) + (flag.since ? ` (needs API ${flag.since})` : '')),
    ]);
    return topic && entries.length > 0 ? [`.SS ${escapeRoff(topic)}`, ...entries] : entries;
  });
}

function commandPage(words, command, cli) {
  const syntax = cli.syntaxOf(command);
  const { description, examples = [] } = command.usage;
  const aliases = command.paths.length > 1 ? command.paths.map((path) => bold(['berth', ...path].join(' '))) : [];
  const exampleLines = examples.flatMap(([purpose, example]) => [
    '.PP',
    `${escapeRoff(purpose)}:`,
    '.IP',
    '.EX',
    escapeRoff(example.replace('$0', 'berth')),
    '.EE',
  ]);
  return {
    words,
    summary: description,
    synopsis: cli.usageLine('', syntax),
    body: [
      ...section('ALIASES', aliases.length > 0 ? [aliases.join(', ')] : []),
      ...section('OPTIONS', optionLines(syntax.flags, cli)),
      ...section('EXAMPLES', exampleLines),
    ],
  };
}

async function groupPage(words, group, cli) {
  const children = (await cli.describeChildren(group)).sort((a, b) => (a.name < b.name ? -1 : 1));
  const entries = children.flatMap(({ name, summary }) => ['.TP', reference([...words, name]), escapeRoff(summary)]);
  return { words, summary: group.summary, synopsis: ' COMMAND', body: section('COMMANDS', entries) };
}

async function rootPage(cli) {
  const page = await groupPage([], cli.tree, cli);
  const description = [
    'berth takes the commands and options of docker, and talks to the same Docker Engine.',
    'When it is run through a link named docker, it replaces that program. Features that docker lacks are marked [berth only].',
    'The options below come before the command.',
  ];
  const body = [
    ...section('DESCRIPTION', description.map(escapeRoff)),
    ...section('OPTIONS', optionLines(cli.globalFlags, cli)),
    ...page.body,
  ];
  return { ...page, synopsis: ' [OPTIONS] COMMAND', body };
}

function render({ words, summary, synopsis, body }, { version, date }) {
  const parents = words.map((_, depth) => reference(words.slice(0, depth)));
  const lines = [
    `.TH ${escapeRoff(pageName(words).toUpperCase())} 1 ${date.toISOString().slice(0, 10)} "berth ${version}" "berth manual"`,
    // Turn off hyphenation and justification, which would break up flags and paths.
    '.nh',
    '.ad l',
    ...section('NAME', [escapeRoff(`${pageName(words)} - ${summary}`)]),
    ...section('SYNOPSIS', [bold(['berth', ...words].join(' ')) + escapeRoff(synopsis)]),
    ...body,
    ...section('SEE ALSO', parents.length > 0 ? [parents.join(', ')] : []),
  ];
  return `${lines.join('\n')}\n`;
}

/** Resolves to the text of each page by its file name: one for berth, each group, and each spelling of each command. */
export async function manPages(edition) {
  const cli = await loadCommandTree();
  const groups = [...cli.walk(cli.tree)].filter(({ node }) => cli.isGroup(node));
  const pages = await Promise.all([
    rootPage(cli),
    ...groups.map(({ words, node }) => groupPage(words, node, cli)),
    ...cli.commands.flatMap(({ command }) => command.paths.map((words) => commandPage(words, command, cli))),
  ]);
  return Object.fromEntries(pages.map((page) => [`${pageName(page.words)}.1`, render(page, edition)]));
}
