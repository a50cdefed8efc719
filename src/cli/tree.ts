import type { Requirements } from '../flags/flag.ts';
import type { CommandClass } from './command.ts';

interface Named extends Requirements {
  name: string;
  aliases?: readonly string[];
  summary: string;
  hidden?: boolean;
  /** The heading it stands under in the top-level help. */
  section?: 'Common' | 'Management' | 'Swarm';
}

export interface CommandLeaf extends Named {
  /** Only the chosen command is ever loaded. */
  load(): Promise<{ default: CommandClass }>;
}

export interface CommandGroup extends Named {
  children: readonly CommandNode[];
}

export type CommandNode = CommandLeaf | CommandGroup;

export function isGroup(node: CommandNode): node is CommandGroup {
  return 'children' in node;
}

export function findChild(group: CommandGroup, word: string): CommandNode | undefined {
  return group.children.find((child) => child.name === word || child.aliases?.includes(word));
}

export function visibleChildren(group: CommandGroup): CommandNode[] {
  return group.children.filter((child) => !child.hidden);
}

/** A group's verb as a top-level command: `ps` for `container ls`. */
export function shortcut(group: CommandGroup, verb: string, changes: Partial<Named> = {}): CommandNode {
  const node = findChild(group, verb);
  if (!node) throw new Error(`${group.name} has no verb ${verb}`);
  return { ...node, aliases: undefined, ...changes };
}

/** Every command below the group, each with the words that lead to it. */
export function* walk(
  group: CommandGroup,
  above: readonly string[] = [],
): Generator<{ words: string[]; node: CommandNode }> {
  for (const node of visibleChildren(group)) {
    yield { words: [...above, node.name], node };
    if (isGroup(node)) yield* walk(node, [...above, node.name]);
  }
}

/** All the ways to type a command, the long forms first. */
export function spellingsOf(tree: CommandGroup, leaf: CommandLeaf): string[] {
  return [...walk(tree)]
    .filter(({ node }) => !isGroup(node) && node.load === leaf.load)
    .sort((a, b) => b.words.length - a.words.length)
    .flatMap(({ words, node }) =>
      [node.name, ...(node.aliases ?? [])].map((last) => [...words.slice(0, -1), last].join(' ')),
    );
}
