import { compareText } from '../base/text.ts';
import type { Flag, FlagSet } from '../flags/flag.ts';
import type { Syntax } from './command.ts';
import { globalFlags } from './global-flags.ts';
import { type CommandGroup, type CommandNode, isGroup, visibleChildren } from './tree.ts';

export interface HelpEntry {
  name: string;
  summary: string;
  section?: string;
}

export function visibleFlags(flags: FlagSet): Flag<unknown>[] {
  const visible = Object.values(flags).filter((flag) => !flag.hidden && !flag.deprecated);
  return visible.sort((a, b) => compareText(a.long, b.long));
}

export function usageLine(command: string, syntax: Syntax, flags: FlagSet): string {
  return [command, visibleFlags(flags).length > 0 && '[OPTIONS]', syntax.args].filter(Boolean).join(' ');
}

export function describeFlag({ help, defaultText }: Flag<unknown>): string {
  return defaultText ? `${help} (default ${defaultText})` : help;
}

export interface CommandHelp {
  program: string;
  /** The program and the words that lead to the command. */
  command: string;
  node: CommandNode;
  spellings: readonly string[];
  syntax: Syntax;
  flags: FlagSet;
  width: number;
}

export function commandHelp({ program, command, node, spellings, syntax, flags, width }: CommandHelp): string {
  return paragraphs([
    `Usage:  ${usageLine(command, syntax, flags)}`,
    node.summary,
    spellings.length > 1 && `Aliases:\n  ${spellings.map((words) => `${program} ${words}`).join(', ')}`,
    syntax.examples && `Examples:\n${syntax.examples.map((example) => `  ${program} ${example}`).join('\n')}`,
    flagSection('Options', flags, width),
  ]);
}

export function groupHelp(command: string, group: CommandGroup): string {
  return paragraphs([
    `Usage:  ${command} COMMAND`,
    group.summary,
    commandSection('Commands', sorted(visibleChildren(group))),
    `Run '${command} COMMAND --help' to learn about a command.`,
  ]);
}

/** `plugins` stand among the management commands, marked with a star. */
export function rootHelp(
  program: string,
  tree: CommandGroup,
  plugins: HelpEntry[],
  broken: HelpEntry[],
  width: number,
): string {
  const entries: HelpEntry[] = [
    ...visibleChildren(tree).map((node) => ({
      ...node,
      section: node.section ?? (isGroup(node) ? 'Management' : undefined),
    })),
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
