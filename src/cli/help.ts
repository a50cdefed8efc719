import { compareText } from '../base/text.ts';
import type { Flag, FlagSet } from '../flags/flag.ts';
import { type CommandClass, type Syntax, syntaxOf } from './command.ts';
import { globalFlags } from './global-flags.ts';
import { type CommandGroup, isGroup, summaryOf, visibleChildren } from './tree.ts';

export interface Usage {
  program: string;
  /** The program and the words that lead to the command. */
  command: string;
  line: string;
}

export interface HelpEntry {
  name: string;
  summary: string;
  section?: string;
}

export function visibleFlags(flags: FlagSet): Flag<unknown>[] {
  const visible = Object.values(flags).filter((flag) => !flag.hidden && !flag.deprecated);
  return visible.sort((a, b) => compareText(a.long, b.long));
}

export function usageLine(command: string, { flags, args }: Syntax): string {
  return [command, ...(visibleFlags(flags).length > 0 ? ['[OPTIONS]'] : []), ...args.map(({ shown }) => shown)].join(
    ' ',
  );
}

export function describeFlag({ help, defaultText, own }: Flag<unknown>): string {
  return [help, defaultText && `(default ${defaultText})`, own && '[berth only]'].filter(Boolean).join(' ');
}

export function commandHelp({ program, line }: Usage, commandClass: CommandClass, width: number): string {
  const { paths, usage } = commandClass;
  const { flags } = syntaxOf(commandClass);
  const examples = usage.examples?.map(([purpose, example]) => `  # ${purpose}\n  ${example.replace('$0', program)}`);
  return paragraphs([
    `Usage:  ${line}`,
    usage.description,
    usage.details && wrap(usage.details, width).join('\n'),
    paths.length > 1 && `Aliases:\n  ${paths.map((words) => [program, ...words].join(' ')).join(', ')}`,
    examples && `Examples:\n${examples.join('\n')}`,
    ...(commandClass.groupsHelpByTopic ? topicSections(flags, width) : [flagSection('Options', flags, width)]),
  ]);
}

export function describeChildren(group: CommandGroup): Promise<HelpEntry[]> {
  return Promise.all(
    visibleChildren(group).map(async (node) => ({
      name: node.name,
      summary: await summaryOf(node),
      section: node.section ?? (isGroup(node) ? 'Management' : undefined),
    })),
  );
}

export async function groupHelp(command: string, group: CommandGroup): Promise<string> {
  return paragraphs([
    `Usage:  ${command} COMMAND`,
    group.summary,
    commandSection('Commands', sorted(await describeChildren(group))),
    `Run '${command} COMMAND --help' to learn about a command.`,
  ]);
}

/** `plugins` are listed among the management commands, marked with a star. */
export async function rootHelp(
  program: string,
  tree: CommandGroup,
  plugins: HelpEntry[],
  broken: HelpEntry[],
  width: number,
): Promise<string> {
  const entries: HelpEntry[] = [
    ...(await describeChildren(tree)).filter(({ name }) => !plugins.some((plugin) => plugin.name === name)),
    ...plugins.map(({ name, summary }) => ({ name: `${name}*`, summary, section: 'Management' })),
  ];
  const under = (section?: string): HelpEntry[] => entries.filter((entry) => entry.section === section);
  return paragraphs([
    `Usage:  ${program} [OPTIONS] COMMAND`,
    tree.summary,
    commandSection('Common Commands', under('Common')),
    commandSection('Management Commands', sorted(under('Management'))),
    commandSection('Swarm Commands', sorted(under('Swarm'))),
    commandSection('Commands', sorted(under(undefined))),
    commandSection('Invalid Plugins', broken),
    flagSection('Global Options', globalFlags, width),
    `Run '${program} COMMAND --help' to learn about a command.`,
  ]);
}

function sorted(entries: HelpEntry[]): HelpEntry[] {
  return entries.sort((a, b) => compareText(a.name, b.name));
}

function paragraphs(parts: (string | false | undefined)[]): string {
  return `${parts.filter(Boolean).join('\n\n')}\n`;
}

function commandSection(title: string, entries: readonly HelpEntry[]): string | false {
  const column = Math.max(11, ...entries.map(({ name }) => name.length));
  return (
    entries.length > 0 &&
    `${title}:\n${entries.map(({ name, summary }) => `  ${name.padEnd(column)} ${summary}`).join('\n')}`
  );
}

function flagSection(title: string, flags: FlagSet, width: number): string | false {
  const rows = visibleFlags(flags).map((flag) => ({
    left: `  ${flag.short ? `-${flag.short}, ` : '    '}--${flag.long}${flag.valueName ? ` ${flag.valueName}` : ''}`,
    text: describeFlag(flag),
  }));
  const column = Math.max(...rows.map(({ left }) => left.length)) + 3;
  const lines = rows.map(
    ({ left, text }) =>
      left.padEnd(column) + wrap(text, Math.max(24, width - column - 1)).join(`\n${' '.repeat(column)}`),
  );
  return rows.length > 0 && `${title}:\n${lines.join('\n')}`;
}

/** The flags with no topic come first. The topics follow in the order in which they were declared. */
function topicSections(flags: FlagSet, width: number): (string | false)[] {
  const topics = new Set([undefined, ...Object.values(flags).map(({ topic }) => topic)]);
  return [...topics].map((topic) => {
    const members = Object.entries(flags).filter(([, flag]) => flag.topic === topic);
    return flagSection(topic ?? 'Options', Object.fromEntries(members), width);
  });
}

function wrap(text: string, width: number): string[] {
  const lines: string[] = [];
  let line = '';
  for (const word of text.split(' ')) {
    if (line && line.length + word.length >= width) {
      lines.push(line);
      line = word;
    } else line = line ? `${line} ${word}` : word;
  }
  return [...lines, line];
}
