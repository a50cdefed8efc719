import { expect, test } from 'vitest';
import { tree } from '../../../commands/index.ts';
import { globalFlags } from '../../../src/cli/global-flags.ts';
import { describeFlag, visibleFlags } from '../../../src/cli/help.ts';
import { isGroup, walk } from '../../../src/cli/tree.ts';
import { declaredFlags } from '../../support/commands.ts';

/** Lists the flags of all commands for which `isWrong` is true, each with its command. */
async function flagsWhere(isWrong) {
  const commands = [...walk(tree)].filter(({ node }) => !isGroup(node)).map(({ words }) => words.join(' '));
  const sets = await Promise.all(commands.map(async (command) => [command, await declaredFlags(command)]));
  return [['', globalFlags], ...sets].flatMap(([command, flags]) =>
    visibleFlags(flags)
      .filter(isWrong)
      .map(({ long }) => `${command} --${long}`),
  );
}

const isEmpty = (value) => !value || (typeof value === 'object' && Object.keys(value).length === 0);

test("every flag's help begins with a capital letter", async () => {
  expect(await flagsWhere(({ help }) => !/^[A-Z]/.test(help))).toEqual([]);
});

test('every flag with a default shows it', async () => {
  expect(await flagsWhere((flag) => !isEmpty(flag.initial) && !describeFlag(flag).includes('(default '))).toEqual([]);
});
