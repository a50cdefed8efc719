import type { Requirements } from '../flags/flag.ts';
import type { CommandClass } from './command.ts';

interface NodeBase extends Requirements {
  name: string;
  aliases?: readonly string[];
  hidden?: boolean;
  /** The verb also works without its group's name, as `stop` does for `container stop`. */
  topLevel?: boolean;
  /** docker has no such command, so an installed CLI plugin of the same name runs in its place at the top level. */
  yieldsToPlugin?: boolean;
  /** The heading under which the top-level help lists it. */
  section?: 'Common' | 'Management' | 'Swarm';
}

/** Says how to load a command. Everything else about the command is declared in its class. */
export interface CommandLeaf extends NodeBase {
  /** Commands are imported on demand, so that running one does not load the others. */
  load(): Promise<{ default: CommandClass }>;
}

export interface CommandGroup extends NodeBase {
  summary: string;
  children: readonly CommandNode[];
}

export type CommandNode = CommandLeaf | CommandGroup;

export function isGroup(node: CommandNode): node is CommandGroup {
  return 'children' in node;
}

export function findChild(group: CommandGroup, word: string): CommandNode | undefined {
  return group.children.find((child) => child.name === word || child.aliases?.includes(word));
}

/** Whether a plugin may provide the top-level command of this name. */
export function isOpenToPlugin(tree: CommandGroup, word: string): boolean {
  const node = findChild(tree, word);
  return !node || node.yieldsToPlugin === true;
}

export function visibleChildren(group: CommandGroup): CommandNode[] {
  return group.children.filter((child) => !child.hidden);
}

/** Makes a group's verb a top-level command, such as `ps` for `container ls`. */
export function shortcut(group: CommandGroup, verb: string, changes: Partial<NodeBase> = {}): CommandNode {
  const node = findChild(group, verb);
  if (!node) throw new Error(`${group.name} has no verb ${verb}`);
  return { ...node, aliases: undefined, ...changes };
}

/** Returns a shortcut for each of the group's verbs that is marked `topLevel`. */
export function topLevelVerbs(group: CommandGroup): CommandNode[] {
  return group.children.filter(({ topLevel }) => topLevel).map(({ name }) => shortcut(group, name));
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

/** A command's summary is in its class, so listing a group loads the group's commands. */
export async function summaryOf(node: CommandNode): Promise<string> {
  return isGroup(node) ? node.summary : ((await node.load()).default.usage.description ?? '');
}
