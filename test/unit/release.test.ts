import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { archiveContents, debContents } from '../../scripts/lib/release/contents.mjs';
import { escapeRoff, manPages } from '../../scripts/lib/release/man-pages.mjs';
import { licenceText, thirdPartyNotices } from '../../scripts/lib/release/notices.mjs';
import { chooseTargets } from '../../scripts/lib/release/targets.mjs';

function folderWith(files) {
  const folder = mkdtempSync(join(tmpdir(), 'berth-release-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
  return folder;
}

describe('man pages', () => {
  let pages: Record<string, string>;
  beforeAll(async () => {
    pages = await manPages({ version: '1.2.3', date: new Date(0) });
  });

  test.each([
    ['--rm', '\\-\\-rm'],
    ['C:\\new', 'C:\\enew'],
    ['.dockerignore\n.env', '\\&.dockerignore\n\\&.env'],
    [`'{{.ID}}' "a"`, '\\(aq{{.ID}}\\(aq \\(dqa\\(dq'],
    ['~/x ^ `y`', '\\(ti/x \\(ha \\(gay\\(ga'],
    ['µs 🐳', '\\[u00B5]s \\[u1F433]'],
  ])('%j is escaped', (text, roff) => {
    expect(escapeRoff(text)).toBe(roff);
  });

  test('there is a page for berth, for a group, and for each spelling of a command', () => {
    const names = ['berth', 'berth-container', 'berth-container-ls', 'berth-container-list', 'berth-ps'];
    expect(Object.keys(pages)).toEqual(expect.arrayContaining(names.map((name) => `${name}.1`)));
  });

  test('a page has the usage and the flags of its command', () => {
    expect(pages['berth-run.1']).toContain('\\fBberth run\\fR [OPTIONS] IMAGE');
    expect(pages['berth-run.1']).toContain('.TP\n\\fB\\-i, \\-\\-interactive\\fR\n');
  });

  test('every page that another refers to exists', () => {
    const references = [
      ...Object.values(pages)
        .join('')
        .matchAll(/\\fB(\S+)\\fR\(1\)/g),
    ];
    expect(references.length).toBeGreaterThan(100);
    expect(references.map(([, name]) => `${name.replaceAll('\\', '')}.1`).filter((name) => !pages[name])).toEqual([]);
  });
});

describe('licence notices', () => {
  test('they cover Node and every package in the bundle', async () => {
    const notices = await thirdPartyNotices({ version: '24.0.0', folder: folderWith({ LICENSE: 'Copyright Node' }) });
    // In a bundle that is not minified, esbuild puts each module's path in a comment before it.
    const script = `import { build } from './scripts/lib/bundle.mjs';
      const [{ text }] = await build({ platform: 'node', write: false, define: { IS_BINARY: 'true' } });
      console.log(text.match(/(?<=^ *\\/\\/ .*node_modules\\/)(@[^/]+\\/)?[^/]+/gm).join(' '));`;
    const bundled = execFileSync(process.execPath, ['--input-type=module', '-e', script], { encoding: 'utf8' });
    const names = new Set(bundled.trim().split(' '));
    expect([...names]).toEqual(expect.arrayContaining(['undici', 'streamx']));
    for (const name of names) expect(notices).toContain(`=\n${name} `);
    expect(notices).toMatch(/Node\.js 24\.0\.0\n=+\n\nCopyright Node/);
  });

  test('a package without a licence file uses the licence section of its README', () => {
    const folder = folderWith({
      'README.md': '# x\n\n## License (MIT)\n\nCopyright A\n\nPermission\n\n## Thanks\nB\n',
    });
    expect(licenceText(folder)).toBe('Copyright A\n\nPermission');
  });

  test('a package with no notice at all stops the release', () => {
    expect(() => licenceText(folderWith({ 'README.md': '## License\nMIT\n' }))).toThrow('has no licence notice');
  });
});

describe('release files', () => {
  const parts = { binary: process.execPath, notices: 'the notices', manPages: { 'berth.1': '' } };

  test.each(chooseTargets([]))('the archive for $name contains the licence notices', (target) => {
    expect(Object.values(archiveContents(target, parts))).toContain('the notices');
  });

  test("a .deb has no path that Docker's own packages also use", () => {
    const paths = Object.keys(debContents(chooseTargets(['linux-x64'])[0], parts));
    expect(paths.filter((path) => path.includes('docker'))).toEqual(['usr/lib/berth/bin/docker']);
  });

  test('an unknown target is refused, and the error lists the known ones', () => {
    expect(() => chooseTargets(['macos'])).toThrow('unknown target "macos": choose from linux-x64, linux-arm64');
  });
});
