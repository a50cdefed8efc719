import { expect, test } from 'vitest';
import { fakeRegistry, fault, offlineCli } from '../../support/fake-registry.ts';

const LIST = 'GET /v2/app/tags/list';
const page = (tags, link) => (response) => response.writeHead(200, link && { link }).end(JSON.stringify({ tags }));

async function list(answer, flags = '--format {{.Tag}}') {
  const { host } = await fakeRegistry({ routes: { [LIST]: answer } });
  const { stdout, stderr, exitCode } = await offlineCli()(`search --list-tags ${flags} ${host}/app`);
  return { stdout: stdout.replaceAll(host, 'HOST'), stderr: stderr.replaceAll(host, 'HOST'), exitCode };
}

test('tags come in natural order', async () => {
  expect(await list(page(['edge', '1.10', '1.9']))).toEqual({ stdout: '1.9\n1.10\nedge\n', stderr: '', exitCode: 0 });
});

test('the default is a table of name and tag', async () => {
  expect((await list(page(['1']), '--no-trunc')).stdout).toMatch(/^NAME +TAG\nHOST\/app +1\n$/);
});

test('--limit counts after sorting', async () => {
  expect((await list(page(['3', '2', '1']), '--limit 2 --format json')).stdout).toBe(
    '{"Name":"HOST/app","Tag":"1"}\n{"Name":"HOST/app","Tag":"2"}\n',
  );
});

test('a repository whose tags were all deleted has none', async () => {
  expect(await list(page(null))).toEqual({ stdout: '', stderr: '', exitCode: 0 });
});

test('every page is read', async () => {
  const pages = {
    null: page(['a', 'b'], '</v2/app/tags/list?last=z>; rel="prev", </v2/app/tags/list?last=b>; rel="next"'),
    b: page([], '<?last=c>; rel=next'),
    c: page(['b', 'd']),
  };
  expect((await list((response, { query }) => pages[query.get('last')](response))).stdout).toBe('a\nb\nd\n');
});

test.each([
  ['pages in a circle', page(['a'], '<?last=a>; rel="next"'), "the registry's list of pages never ends"],
  ['a link that is not HTTP', page(['a'], '<file:///tags>; rel="next"'), 'not a valid URL'],
  ['tags that are not text', page([1]), 'malformed reply'],
  ['a tag that steers the terminal', page(['\x1b[2J']), 'control character'],
  ['a web page', (response) => response.end('<html>'), 'malformed reply'],
  ['an unknown repository', fault(404, 'NAME_UNKNOWN', 'never heard of it'), 'name unknown: never heard of it'],
])('%s is an error, and prints no tag', async (_, answer, message) => {
  expect(await list(answer)).toEqual({ stdout: '', stderr: expect.stringContaining(message), exitCode: 1 });
});

test.each([
  ['--list-tags HOST/app:1', 'without a tag or digest'],
  ['--list-tags --filter stars=1 HOST/app', 'conflicting options'],
  ['--list-tags --format {{ HOST/app', 'template parsing error'],
  ['--insecure HOST/app', '--insecure needs --list-tags'],
])('search %s is refused before any call', async (line, message) => {
  const { host, calls } = await fakeRegistry();
  const { stderr } = await offlineCli()(`search ${line.replace('HOST', host)}`);
  expect({ stderr, calls }).toEqual({ stderr: expect.stringContaining(message), calls: [] });
});
