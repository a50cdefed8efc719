import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished } from 'vitest';
import { startLink } from '../../scripts/lib/slow-link.mjs';
import { engineRelay } from '../support/engine-relay.ts';
import { multiPlatformArchive } from '../support/image-archive.ts';
import { addition, useSandbox } from '../support/sandbox.ts';
import { temporaryFolder } from '../support/shell.ts';

const engines = {
  classic: useSandbox('ssh'),
  containerd: useSandbox('containerd'),
  old: useSandbox('old'),
  podman: useSandbox('podman'),
};
const { classic, containerd } = engines;
const hostOf = (engine) => engine.env().DOCKER_HOST;

/** `layered N` builds app:N, a layer of 100 kB on a base of 2 MB. `there` is the CLI on the engine at $TO. */
const PRELUDE = String.raw`
layered() {
  [ -e base ] || head -c 2000000 /dev/urandom >base
  head -c 100000 /dev/urandom >app; echo $1 >version
  printf 'FROM busybox\nCOPY base /\nCOPY app version /\nCMD ["cat", "/version"]\n' >Dockerfile
  DOCKER_BUILDKIT=0 quiet docker build -t app:$1 . || echo 'the build failed'
}
there() { docker -H "$TO" "$@"; }
version() { there run --rm --network none "$1"; }
names() { there images -a --format '{{.Repository}}:{{.Tag}}' | sort | xargs; }
`;
const between = (source, target) => (script, env) => source.sh(PRELUDE + script, { TO: hostOf(target), ...env });

async function linkTo(engine, options) {
  const link = await startLink(join(temporaryFolder(), 'link.sock'), hostOf(engine).replace('unix://', ''), options);
  onTestFinished(link.cut);
  return link;
}

/** Sends an image through a link of its own. Resolves to the output and to a word for the amount that was sent. */
async function measuredSend(source, target, name) {
  const link = await linkTo(target);
  const output = await source.sh(`docker send --to ${link.host} ${name}`);
  return output + (link.sent < 50_000 ? 'nothing' : link.sent < 200_000 ? 'one layer' : 'the base');
}

for (const [kind, source] of Object.entries(engines)) {
  addition(`from ${kind}, each other engine gets only what it lacks, and can run, save and push it`, async () => {
    expect(await between(source, source)('layered 1; layered 2')).toBe('');
    const check = async ([targetKind, target]) => {
      const sends = [];
      for (const name of ['app:1', 'app:2', 'app:2']) sends.push(await measuredSend(source, target, name));
      expect(sends, targetKind).toEqual(['app:1\nthe base', 'app:2\none layer', 'app:2\nnothing']);
      const output = await between(
        source,
        target,
      )(`
        quiet there rmi app:1; version app:2; [ $(there save app:2 | wc -c) -gt 3000000 ] && echo saved
        there tag app:2 127.0.0.1:5000/app; quiet there push 127.0.0.1:5000/app && echo pushed`);
      expect(output, targetKind).toBe('2\nsaved\npushed\n');
    };
    await Promise.all(
      Object.entries(engines)
        .filter(([, target]) => target !== source)
        .map(check),
    );
  });
}

addition('a base that the containerd store holds in another encoding is sent, so the image is whole', async () => {
  const output = await between(
    containerd,
    classic,
  )(`
    layered 1; docker send --to $TO app:1
    printf 'FROM app:1\\nCOPY version /other\\n' >Dockerfile; DOCKER_BUILDKIT=0 quiet there build -t app:2 .
    there send --to $DOCKER_HOST app:2; [ $(docker save app:2 | wc -c) -gt 3000000 ] && echo saved`);
  expect(output).toBe('app:1\napp:2\nsaved\n');
});

addition('Podman keeps the health check of an image', async () => {
  await between(
    classic,
    engines.podman,
  )(`
    printf 'FROM busybox\\nHEALTHCHECK CMD true\\n' | DOCKER_BUILDKIT=0 docker build -t app -; docker send --to $TO app`);
  expect((await engines.podman.get('/v5.0.0/libpod/images/app/json')).Healthcheck.Test).toEqual(['CMD-SHELL', 'true']);
});

addition('a platform is chosen for the target, and a foreign one is sent only on request', async () => {
  const folder = temporaryFolder();
  const native = (await classic.get('/version')).Arch;
  writeFileSync(join(folder, 'both'), await multiPlatformArchive('both:latest', ['s390x', native]));
  writeFileSync(join(folder, 'foreign'), await multiPlatformArchive('foreign:latest', ['riscv64']));
  const output = await between(
    containerd,
    classic,
  )(`
    quiet docker load -i ${folder}/both; quiet docker load -i ${folder}/foreign
    arch() { there image inspect -f '{{.Architecture}}' $1; }
    status docker send --to $TO both foreign; arch both
    docker send --to $TO --platform linux/s390x both; arch both
    docker send --to $TO --platform linux/riscv64 foreign; arch foreign`);
  expect(output.replaceAll(native, 'native')).toBe(
    [
      'both',
      'cannot send foreign: the source has it only for linux/riscv64, which the target (linux/native) cannot run. ' +
        'To send it anyway, add --platform linux/riscv64',
      ...['[exit 1]', 'native', 'both', 's390x', 'foreign', 'riscv64', ''],
    ].join('\n'),
  );
});

addition('over ssh, it sends and fetches with one login each', async () => {
  const output = await between(containerd, classic)(
    `layered 1; export LOGIN_LOG=$PWD/logins; cli=$(command -v docker)
    far() { PATH=$SSH/ssh/bin:$PATH $cli "$@"; }
    far send --to ssh://box app:1; quiet docker rmi app:1
    far -H ssh://box send --to default app:1; wc -l <logins; docker run --rm --network none app:1`,
    { SSH: hostOf(classic).replace(/^unix:\/\/|\/docker.sock$/g, '') },
  );
  expect(output).toBe('app:1\napp:1\n2\n1\n');
});

describe('to the containerd store', () => {
  const sh = between(classic, containerd);

  /** The target's app:live is version 1, and the source's is version 2 on another base. */
  const prepare = () =>
    sh(`layered 1; docker tag app:1 app:live; docker send --to $TO app:live
      rm base; layered 2; docker tag app:2 app:live`);

  addition('after a cut connection, Ctrl-C or a kill, the tag names the image that it had', async () => {
    await prepare();
    const cutting = await linkTo(containerd, { onSent: (bytes) => bytes > 1_000_000 && cutting.cut() });
    expect(await sh(`fails docker send --to ${cutting.host} app:live; version app:live`)).toBe('[exit 1]\n1\n');
    for (const [signal, code] of [
      ['INT', 130],
      ['KILL', 137],
    ]) {
      const halfway = join(temporaryFolder(), 'halfway');
      const link = await linkTo(containerd, {
        megabits: 2,
        onSent: (bytes) => bytes > 100_000 && writeFileSync(halfway, ''),
      });
      const output = await sh(`set -m; docker send --to ${link.host} app:live & set +m
        eventually 'test -e ${halfway}'; { kill -${signal} $!; status wait $!; } 2>/dev/null; version app:live; names`);
      expect(output).toBe(`[exit ${code}]\n1\napp:live busybox:latest\n`);
    }
    expect(await sh('docker send --to $TO app:live; version app:live')).toBe('app:live\n2\n');
  });

  addition('two sends at once both succeed', async () => {
    const output = await sh(`layered 1; layered 2
      (docker send --to $TO app:1 app:2 & docker send --to $TO app:2 app:1; wait) | sort | xargs
      version app:1; version app:2; names`);
    expect(output).toBe('app:1 app:1 app:2 app:2\n1\n2\napp:1 app:2 busybox:latest\n');
  });

  addition('a dry run leaves no probe, and removes the one of a send that was killed', async () => {
    const pidFile = join(temporaryFolder(), 'pid');
    const relay = await engineRelay(hostOf(containerd), (call) => {
      if (call.includes('/images/load')) process.kill(Number(readFileSync(pidFile, 'utf8')), 'SIGKILL');
    });
    const output = await sh(`layered 1
      { sh -c 'echo $$ >${pidFile}; exec docker send --to ${relay} app:1'; } 2>/dev/null
      names | grep -c berth-send-probe; docker send --dry-run --to $TO app:1; names`);
    // The target may not have freed the base layer of an earlier test yet.
    expect(output).toMatch(/^1\napp:1: would send [23] of 3 layers .*\nbusybox:latest\n$/);
  });

  addition('a layer that is removed after the probe is sent in a second attempt', async () => {
    await sh('layered 1; layered 2; docker send --to $TO app:1');
    const socket = hostOf(containerd).replace('unix://', '');
    const relay = await engineRelay(hostOf(containerd), (call) => {
      if (/^DELETE .*berth-send-probe/.test(call))
        execFileSync('curl', ['-s', '--unix-socket', socket, '-XDELETE', 'http://engine/images/app:1']);
    });
    const output = await sh(`docker send --to ${relay} app:2; version app:2; names`);
    expect(output).toMatch(/^WARNING: app:2: sending every layer, because .*\napp:2\n2\napp:2 busybox:latest\n$/);
  });
});
