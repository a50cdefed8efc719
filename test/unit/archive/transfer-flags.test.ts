import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect } from 'vitest';
import { flagTable, json, prints } from '../../support/flag-table.ts';

const context = mkdtempSync(join(tmpdir(), 'berth-test-'));
writeFileSync(join(context, 'Dockerfile'), 'FROM busybox\n');
afterAll(() => rmSync(context, { recursive: true }));

const emptyArchive = Buffer.alloc(1024);
const startsWith = (hex) => expect.toSatisfy((body) => body.toString('hex').startsWith(hex));
const arm = json({ architecture: 'arm64', os: 'linux' });

flagTable({
  command: 'image build',
  args: context,
  routes: { 'POST /build': { stream: 'Successfully built 1\n' } },
  headers: { 'docker-experimental': 'true' },
  request: 'POST /build',
  rows: [
    ['--add-host db:10.0.0.1', { query: { extrahosts: 'db:10.0.0.1' } }],
    ['--build-arg A=1 --build-arg B= --build-arg C', { query: { buildargs: json({ A: '1', B: '', C: null }) } }],
    ['--cache-from a,b', { query: { cachefrom: json(['a', 'b']) } }],
    ['--cgroup-parent p', { query: { cgroupparent: 'p' } }],
    ['--compress', { body: startsWith('1f8b08') }],
    ['--cpu-period 2000', { query: { cpuperiod: '2000' } }],
    ['--cpu-quota 3000', { query: { cpuquota: '3000' } }],
    ['--cpu-shares 4', { query: { cpushares: '4' } }],
    ['--cpuset-cpus 0-1', { query: { cpusetcpus: '0-1' } }],
    ['--cpuset-mems 1', { query: { cpusetmems: '1' } }],
    ['--file /dev/null', { query: { dockerfile: expect.stringMatching(/^\.dockerfile\.\w{20}$/) } }],
    ['--force-rm', { query: { forcerm: '1' } }],
    ['--isolation hyperv', { query: { isolation: 'hyperv' } }],
    ['--label a=1 --label b', { query: { labels: json({ a: '1', b: '' }) } }],
    ['--memory 8m', { query: { memory: '8388608' } }],
    ['--memory-swap -1', { query: { memswap: '-1' } }],
    ['--network host', { query: { networkmode: 'host' } }],
    ['--no-cache', { query: { nocache: '1' } }],
    ['--platform Linux/ARM64', { query: { platform: 'linux/arm64' } }],
    ['--pull', { query: { pull: '1' } }],
    ['--quiet', { query: { q: '1' } }],
    ['--rm=false', { query: { rm: '0' } }],
    ['--security-opt a=b', { query: { securityopt: 'a=b' } }],
    ['--shm-size 1k', { query: { shmsize: '1024' } }],
    ['--squash', { query: { squash: '1' } }],
    ['--tag mine:1', { query: { t: 'mine:1' } }],
    ['--target first', { query: { target: 'first' } }],
    ['--ulimit nofile=1:2', { query: { ulimits: json([{ Name: 'nofile', Soft: 1, Hard: 2 }]) } }],
  ],
  noRequest: {
    '--disable-content-trust': 'engines/faults.test.ts',
    '--iidfile': 'build.test.ts',
    '--list-context': 'build.test.ts',
  },
});

flagTable({
  command: 'image save',
  args: 'mine',
  routes: { 'GET /images/get': emptyArchive },
  request: 'GET /images/get',
  rows: [['--platform linux/arm64', { query: { platform: arm } }]],
  noRequest: { '--output': 'paths.test.ts' },
});

flagTable({
  command: 'image load',
  routes: { 'POST /images/load': { stream: 'Loaded\n' } },
  request: 'POST /images/load',
  before: 'printf 123 >in.tar',
  rows: [
    ['--input in.tar', { body: 123 }],
    ['--platform linux/arm64', { query: { platform: arm } }],
  ],
  noRequest: { '--quiet': 'engines/images.test.ts, as it matters only on a terminal' },
});

flagTable({
  command: 'image import',
  args: '-',
  routes: { 'POST /images/create': { status: 'sha256:1' } },
  request: 'POST /images/create',
  rows: [
    ['--change "USER 1"', { query: { changes: 'USER 1' } }],
    ['--change ""', { query: { changes: '' } }],
    ['--message why', { query: { message: 'why' } }],
    ['--platform Linux/ARM64', { query: { platform: 'linux/arm64' } }],
  ],
});

flagTable({
  command: 'container cp',
  args: 'link web:/new',
  before: 'echo behind-the-link >file; ln -s file link',
  routes: { 'PUT /containers/web/archive': {} },
  request: 'PUT /containers/web/archive',
  rows: [
    ['--archive', { query: { copyUIDGID: 'true' } }],
    ['--follow-link', { body: expect.toSatisfy((body) => body.includes('behind-the-link')) }],
    ['--quiet=false', prints('Successfully copied 1.54kB to web:/new')],
  ],
});
