import { expect, test } from 'vitest';
import { batchInvocation, findOnPath } from '../../../src/base/windows-programs.ts';

const FILES = ['tool.exe', 'bin\\tool.exe', 'C:bin\\tool.exe'].concat(
  ['a\\tool', 'a\\tool.js', 'a\\tool.cmd', 'b\\tool.exe', 'b\\tool.cmd', 'c;d\\tool.bat'].map((path) => `C:\\${path}`),
);
const isFile = (path) => FILES.includes(path);

test.each([
  ['the order of folders takes priority over the order of extensions', { PATH: 'C:\\a;C:\\b' }, 'C:\\a\\tool.cmd'],
  ['an executable comes before a batch file', { PATH: 'C:\\b' }, 'C:\\b\\tool.exe'],
  ['PATHEXT sets the order of extensions', { PATH: 'C:\\b', PATHEXT: '.CMD;.EXE' }, 'C:\\b\\tool.cmd'],
  ['an extension that is not in PATHEXT is not tried', { PATH: 'C:\\a', PATHEXT: '.EXE' }, undefined],
  ['a script that needs an interpreter is skipped', { PATH: 'C:\\a', PATHEXT: '.JS;;.CMD' }, 'C:\\a\\tool.cmd'],
  ["the variable's name is not case-sensitive", { Path: 'C:\\b\\' }, 'C:\\b\\tool.exe'],
  ['a folder may be quoted', { PATH: 'C:\\none;"C:\\c;d"' }, 'C:\\c;d\\tool.bat'],
  ['the working directory is not searched', {}, undefined],
  ['relative folders are not searched', { PATH: ';.;bin;"";C:bin' }, undefined],
])('%s', (_, env, found) => {
  expect(findOnPath('tool', env, { isFile })).toBe(found);
});

test('a name may include its extension', () => {
  expect(findOnPath('tool.cmd', { PATH: 'C:\\b' }, { isFile })).toBe('C:\\b\\tool.cmd');
});

test("a batch file is run by the system's cmd.exe, with special characters quoted", () => {
  const args = ['get', '', 'a&b|c', '^!x!', 'k=v', 'C:\\dir\\'];
  expect(batchInvocation('C:\\a (x86)\\tool.cmd', args, { SystemRoot: 'D:\\Win' })).toEqual({
    file: 'D:\\Win\\System32\\cmd.exe',
    args: ['/d', '/v:off', '/s', '/c', '""C:\\a (x86)\\tool.cmd" get "" "a&b|c" "^!x!" "k=v" "C:\\dir\\\\""'],
    windowsVerbatimArguments: true,
  });
});

test.each(['%PATH%', 'a"&b', 'a\nb', 'a\rb'])(
  '%j is refused, because it cannot be passed safely to cmd.exe',
  (word) => {
    expect(() => batchInvocation('C:\\tool.cmd', [word], {})).toThrow(/^cannot pass .* to cmd\.exe/);
    expect(() => batchInvocation(`C:\\${word}.cmd`, [], {})).toThrow(/^cannot pass .* to cmd\.exe/);
  },
);
