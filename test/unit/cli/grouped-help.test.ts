import { expect, test } from 'vitest';
import RecreateCommand from '../../../commands/container/recreate.ts';
import RunCommand from '../../../commands/container/run.ts';
import { type CommandClass, syntaxOf } from '../../../src/cli/command.ts';
import { commandHelp, visibleFlags } from '../../../src/cli/help.ts';
import { containerSettings } from '../../../src/features/containers/request/request.ts';
import type { FlagSet } from '../../../src/flags/flag.ts';

/** The sections of a command's help that list flags, each with the long names of its flags. */
function flagSections(commandClass: CommandClass): { title: string; names: string[] }[] {
  return commandHelp({ program: 'berth', command: 'berth x', line: 'berth x' }, commandClass, 80)
    .split('\n\n')
    .map((section) => ({
      title: section.slice(0, section.indexOf(':\n')),
      names: section.match(/(?<=^ {2}(?:-\w, | {4})--)[\w-]+/gm) ?? [],
    }))
    .filter(({ names }) => names.length > 0);
}

function namesOf(flags: FlagSet): string[] {
  return visibleFlags(flags).map(({ long }) => long);
}

test("recreate's help lists its own flags before the settings of run", () => {
  const settings = namesOf(containerSettings);
  const own = namesOf(syntaxOf(RecreateCommand).flags).filter((name) => !settings.includes(name));
  expect(own).toEqual(expect.arrayContaining(['image', 'rollback', 'unset']));
  expect(flagSections(RecreateCommand)[0]).toEqual({ title: 'Options', names: own });
});

test("recreate's help lists each setting once, under the title of its topic", () => {
  const groups = flagSections(RecreateCommand).slice(1);
  expect(groups.flatMap(({ names }) => names).sort()).toEqual(namesOf(containerSettings));
  expect(groups.find(({ names }) => names.includes('publish'))?.title).toBe('Ports');
  expect(groups.find(({ names }) => names.includes('memory'))?.title).toBe('Resource limits');
});

test("run's help keeps docker's layout: one list of flags in alphabetical order", () => {
  expect(flagSections(RunCommand)).toEqual([{ title: 'Options', names: namesOf(syntaxOf(RunCommand).flags).sort() }]);
});
