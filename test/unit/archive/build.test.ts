import { describe, expect, test } from 'vitest';
import { unpackEntries } from '../../../src/archive/unpack.ts';
import { readWhole } from '../../../src/base/small-file.ts';
import { fakeEngine, fakeEngineInProcess } from '../../support/fake-engine.ts';
import { berth, shell } from '../../support/shell.ts';

const CONTEXT = 'export DOCKER_BUILDKIT=0; mkdir c; echo FROM busybox >c/Dockerfile';
const builder = (reply = { aux: { ID: 'sha256:1' } }) => fakeEngineInProcess({ 'POST /build': reply });

async function sentFiles(engine) {
  const files = {};
  for await (const { header, content } of unpackEntries([engine.callsTo('POST /build')[0].body]))
    files[header.name] = `${await readWhole(content, header.name)}`;
  return files;
}

test('a quiet build prints the ID as the engine streamed it', async () => {
  const { shCli } = await builder({ stream: 'abc123\n' });
  expect(await shCli(`${CONTEXT}; docker build -q --iidfile id c 2>/dev/null; cat id`)).toBe('abc123\nabc123\n');
});

test('a failed build leaves no old ID file', async () => {
  const { shCli } = await builder({ errorDetail: { message: 'no' } });
  expect(await shCli(`${CONTEXT}; echo old >id; fails_with '^no$' docker build -q --iidfile id c; ls`)).toBe(
    '[exit 1]\nc\n',
  );
});

test('--iidfile may name a file descriptor, and the file behind it is not truncated', async () => {
  const { sh } = await fakeEngine({ 'POST /build': { aux: { ID: 'sha256:1' } } });
  expect(await sh(`${CONTEXT}; echo old >log; quiet docker build --iidfile /dev/fd/7 c 7>>log; cat log`)).toBe(
    'old\nsha256:1',
  );
});

test('a .dockerignore with CR line endings is applied, and the engine receives the same rules', async () => {
  const engine = await builder();
  await engine.sh(
    String.raw`${CONTEXT}; touch c/secret; printf '# note\rsecret\rDockerfile\r' >c/.dockerignore; docker build c`,
  );
  expect(await sentFiles(engine)).toEqual({
    '.dockerignore': '# note\nsecret\nDockerfile\n',
    Dockerfile: 'FROM busybox\n',
  });
});

test('an empty context argument does not mean the working directory', async () => {
  const { shCli } = await builder();
  expect(await shCli(`${CONTEXT}; cd c; status docker build ""`)).toContain(
    'unable to prepare context: path "" not found\n[exit 1]',
  );
});

test('the error says when the working directory has been deleted', async () => {
  const { shCli } = await fakeEngine({});
  expect(await shCli('mkdir d; cd d; rmdir ../d; docker build .')).toContain('getwd: no such file or directory');
});

describe('a Git context', () => {
  const buildFrom = async (setUp, words) => {
    const engine = await builder();
    const output = await engine.sh(String.raw`
      mkdir private; echo secret >private/Dockerfile; git init -q repo; cd repo; echo FROM busybox >Dockerfile; ${setUp}
      git add .; git -c user.name=t -c user.email=t@t.test commit -qm one; cd ..
      printf '#!/bin/sh\nexec git upload-pack "$HOME/repo"\n' >ssh; chmod +x ssh; export GIT_SSH=~/ssh GIT_SSH_VARIANT=simple
      ${words}`);
    return { output, builds: engine.callsTo('POST /build').length };
  };

  test.each([
    ['its Dockerfile', 'ln -sf ~/private/Dockerfile .', 'git@h.invalid:r'],
    ['its .dockerignore', 'ln -s ~/private/Dockerfile .dockerignore', 'git@h.invalid:r'],
    ['a link in --file', 'ln -s ~/private way', '-f way/Dockerfile git@h.invalid:r'],
    ['".." in --file', '', '-f ../../home/private/Dockerfile git@h.invalid:r'],
    ['its subdirectory', 'ln -s ~/private way', 'git@h.invalid:r#:way'],
  ])('cannot reach a local file through %s', async (_, setUp, words) => {
    const result = await buildFrom(setUp, `docker build ${words}`);
    expect(result).toEqual({ output: expect.stringMatching(/must be within|lies outside/), builds: 0 });
  });

  test('does not touch the repository that GIT_DIR names, as it does in a Git hook', async () => {
    const result = await buildFrom(
      '',
      'git init -q own; GIT_DIR=~/own/.git quiet docker build git@h.invalid:r; ls own/.git',
    );
    expect(result).toEqual({ output: expect.not.stringContaining('FETCH_HEAD'), builds: 1 });
  });
});

describe('--list-context, with no engine,', () => {
  const list = (script) => shell(`${CONTEXT}; ${script} 2>/dev/null`, {}, berth);

  test('lists the files that .dockerignore does not exclude, and does not touch the ID file', async () => {
    const output = await list(String.raw`mkdir c/src; touch c/src/.env c/$'a\nb'; head -c 2000 /dev/zero >c/src/main.c
      echo '**/.env' >c/.dockerignore; echo old >id; { docker build --list-context --iidfile id c; cat id; }`);
    expect(output.split('\n')).toEqual([
      '      8B  .dockerignore',
      '     13B  Dockerfile',
      '      0B  "a\\nb"',
      '     2kB  src/main.c',
      ' 2.021kB  total in 4 files',
      'old',
      '',
    ]);
  });

  test('lists an archive on stdin', async () => {
    expect(await list('COPYFILE_DISABLE=1 tar czf c.tgz -C c Dockerfile; docker build --list-context - <c.tgz')).toBe(
      '     13B  Dockerfile\n     13B  total in 1 file\n',
    );
  });
});
