import { tree } from '../../commands/index.ts';
import { syntaxOf } from '../../src/cli/command.ts';
import { findChild } from '../../src/cli/tree.ts';

/** The flags that a command such as "service update" declares, including hidden ones. */
export async function declaredFlags(words) {
  const leaf = words.split(' ').reduce(findChild, tree);
  return Object.values(syntaxOf((await leaf.load()).default).flags);
}
