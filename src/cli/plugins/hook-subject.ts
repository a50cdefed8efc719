import { BerthError } from '../../base/errors.ts';
import type { FlagSet } from '../../flags/flag.ts';
import { evaluate, type Tokens, tokenize } from '../../flags/tokenize.ts';
import { syntaxOf } from '../command.ts';
import { type CommandGroup, type CommandNode, findChild, isGroup } from '../tree.ts';

/** The words after the global flags, and the tree in which they name a command. A plugin's line has no tree. */
export interface CommandLine {
  words: readonly string[];
  tree?: CommandGroup;
}

/** What hooks learn of the command that ran. */
export interface HookSubject {
  /** The words that a hook's own must begin. */
  path: readonly string[];
  name: string;
  args: readonly string[];
  /** The flags that were given. Only switches have a value, since any other may be a secret. */
  givenFlags: Record<string, string>;
  /** For the hook's message, which only the user sees. Undefined when the command has no such flag. */
  flagValue(name: string): string | undefined;
}

export async function describeLine({ words, tree }: CommandLine): Promise<HookSubject> {
  if (!tree) return describePluginLine(words);
  const path: string[] = [];
  let node: CommandNode = tree;
  for (const word of words) {
    const child: CommandNode | undefined = isGroup(node) ? findChild(node, word) : undefined;
    if (!child) break;
    node = child;
    path.push(child.name);
  }
  const { flags, flagsFirst } = isGroup(node)
    ? { flags: {}, flagsFirst: false }
    : syntaxOf((await node.load()).default);
  return { path, name: node.name, ...readFlags(flags, tokensOf(words.slice(path.length), flags, flagsFirst)) };
}

/** We do not know a plugin's flags, so every word with a dash counts as one. */
function describePluginLine(words: readonly string[]): HookSubject {
  const flags = words.filter((word) => word.startsWith('-')).map((word) => [word.replace(/^--?/, ''), '']);
  return { path: words, name: 'docker', args: [], givenFlags: Object.fromEntries(flags), flagValue: () => undefined };
}

/** A line that the command refused has neither flags nor arguments. */
function tokensOf(words: readonly string[], flags: FlagSet, flagsFirst: boolean): Tokens {
  try {
    return tokenize(words, flags, flagsFirst);
  } catch (error) {
    if (!(error instanceof BerthError)) throw error;
    return { occurrences: [], args: [] };
  }
}

function readFlags(flags: FlagSet, { occurrences, args }: Tokens): Omit<HookSubject, 'path' | 'name'> {
  const flagValue = (name: string): string | undefined => {
    const [key, flag] = Object.entries(flags).find(([, { long }]) => long === name) ?? [];
    if (!key || !flag) return undefined;
    const given = occurrences.filter((occurrence) => occurrence.key === key);
    const texts = given.map(({ text }) => text);
    if (flag.isSwitch) return String(Boolean(evaluate(flags, given)[key]));
    if (Array.isArray(flag.initial)) return texts.length > 0 ? `[${texts.join(' ')}]` : '';
    return texts.at(-1) ?? String(flag.initial ?? '');
  };
  const given = occurrences.map(({ flag }) => [flag.long, flag.isSwitch ? flagValue(flag.long) : '']);
  return { args, givenFlags: Object.fromEntries(given), flagValue };
}
