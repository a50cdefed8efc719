import { Readable } from 'node:stream';
import { expect, test } from 'vitest';
import { memoryEntry, packEntries } from '../../../src/archive/pack.ts';
import { deviceNumbers } from '../../../src/archive/tree.ts';
import { obstacleOnWindows } from '../../../src/archive/windows-limits.ts';
import { ContainerPath } from '../../../src/features/containers/copy/container-path.ts';
import { fakeEngineInProcess } from '../../support/fake-engine.ts';

const tar = async (entries) => Buffer.concat(await Readable.from(packEntries(entries)).toArray());
const described = (mode, body) => (response) =>
  response.writeHead(200, { 'x-docker-container-path-stat': btoa(JSON.stringify({ mode, size: 0 })) }).end(body);
const DIRECTORY = 2 ** 31;

test.each([
  ['C:\\app\\log.txt', true, ['C:\\app\\log.txt', 'C:\\app', 'log.txt']],
  ['c:/app/', true, ['c:/app', 'c:/', 'app']],
  ['C:\\app/sub\\..\\..\\..\\x', true, ['C:\\x', 'C:\\', 'x']],
  ['C:', true, ['C:/', 'C:/', '']],
  ['app\\new', true, ['\\app\\new', '\\app', 'new']],
  ['C:\\app\\log.txt', false, ['/C:\\app\\log.txt', '/', 'C:\\app\\log.txt']],
])('%s in a container (Windows: %s) is split', (text, isWindows, parts) => {
  const { absolute, parent, name } = new ContainerPath(text, isWindows);
  expect([absolute, parent, name]).toEqual(parts);
});

test.each([
  ['D:\\data', 'D:\\data'],
  ['..\\data', 'C:\\data'],
])('a link to %s in a Windows container leads to %s', (target, place) => {
  expect(new ContainerPath('C:\\app\\link', true).follow(new ContainerPath(target, true))).toBe(place);
});

test("cp keeps a Windows engine's paths", async () => {
  const routes = {
    'HEAD /containers/win/archive': described(DIRECTORY),
    'PUT /containers/win/archive': {},
    'GET /containers/win/archive': described(0o644, await tar([memoryEntry('log.txt', Buffer.from('text\n'))])),
  };
  const engine = await fakeEngineInProcess(routes, { headers: { ostype: 'windows' } });
  expect(
    await engine.sh(String.raw`docker cp 'win:C:\app\log.txt' . && docker cp log.txt 'win:C:\app'; cat log.txt`),
  ).toBe('text\n');
  expect(engine.calls.at(-1).query.path).toBe('C:\\app');
});

test('cp goes on after a symlink that cannot be made, and reports it', async () => {
  const archive = await tar([
    { header: { name: 'top/a', type: 'symlink', linkname: 'x'.repeat(5000) } },
    { header: { name: 'top/b', type: 'link', linkname: 'top/a' } },
    memoryEntry('top/c', Buffer.alloc(1)),
  ]);
  const engine = await fakeEngineInProcess({ 'GET /containers/one/archive': described(DIRECTORY, archive) });
  expect(await engine.sh(`mkdir top; status docker cp one:/top . 2>&1 | sed 's/xxx*/x/'; ls top`)).toBe(
    `skipped "top/a": cannot create a symlink to "x": file name too long
skipped "top/b": it is a hard link to "top/a"
2 files could not be copied; everything else was copied
[exit 1]
c
`,
  );
});

test.each([
  [{ name: 'top/größe 日本 😀.txt' }, 'top', undefined],
  [{ name: 'a:b/c' }, 'a:b', undefined],
  [{ name: 'top/libc6:amd64.list' }, 'top', 'Windows does not allow ":" in a name'],
  [{ name: '..\\outside' }, '', 'Windows does not allow "\\\\" in a name'],
  [{ name: 'a\nb' }, '', 'Windows does not allow "\\n" in a name'],
  [{ name: 'null', type: 'character-device' }, '', 'Windows has no FIFOs or device files'],
])('what keeps %j from Windows', (header, top, obstacle) => {
  expect(obstacleOnWindows(header, top)).toBe(obstacle);
});

test.each([
  ['linux', 0x103, 1, 3],
  ['linux', 0x11032c, 259, 300],
  ['darwin', 0x3000002, 3, 2],
])('on %s, device %d is %d, %d', (platform, rdev, devmajor, devminor) => {
  expect(deviceNumbers(rdev, platform)).toEqual({ devmajor, devminor });
});
