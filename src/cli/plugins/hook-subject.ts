import { BerthError } from '../../base/errors.ts';
import type { FlagSet } from '../../flags/flag.ts';
import { evaluate, type Tokens, tokenize } from '../../flags/tokenize.ts';
import { syntaxOf } from '../command.ts';
import { type CommandGroup, type CommandNode, findChild, isGroup } from '../tree.ts';

/** The words after the global flags, and the command tree to look them up in. A plugin's command has no tree. */
export interface CommandLine {
  words: readonly string[];
  tree?: CommandGroup;
}

/** The information that hooks receive about the command that ran. */
export interface HookSubject {
  /** The command's words. A hook matches if its own words are a prefix of these. */
  path: readonly string[];
  name: string;
  args: readonly string[];
  /** The flags that were given. Only switches include their value, because any other value may be a secret. */
  givenFlags: Record<string, string>;
  /** Returns a flag's value for the hook's message, which only the user sees. Undefined if there is no such flag. */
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

/** We do not know a plugin's flags, so every word that starts with a dash is treated as a flag. */
function describePluginLine(words: readonly string[]): HookSubject {
  const flags = words.filter((word) => word.startsWith('-')).map((word) => [word.replace(/^--?/, ''), '']);
  return { path: words, name: 'docker', args: [], givenFlags: Object.fromEntries(flags), flagValue: () => undefined };
}

/** A command line that could not be parsed is treated as having no flags and no arguments. */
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
