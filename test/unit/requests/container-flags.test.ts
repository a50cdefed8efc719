import { expect } from 'vitest';
import { filters, flagTable, own, prints } from '../../support/flag-table.ts';

const LONG_ID = 'abcdef012345-and-more';
const summary = (name, State) => ({
  Id: `${LONG_ID}-${name}`,
  Names: [`/${name}`],
  Image: 'busybox',
  ImageID: 'sha256:1',
  Command: 'sh',
  Status: State,
  Created: 1,
  State,
});
const listed = { 'GET /containers/json': [summary('web', 'running'), summary('db', 'exited')] };

/** The flags that select containers instead of naming them. `selected` is the output that the verb prints for --all. */
const selection = (selected) => ({
  args: '',
  request: 'GET /containers/json',
  // A filter matches nothing here. Otherwise the last call would be the one that looks for unfinished swaps.
  routes: {
    'GET /containers/json': (response, { query }) =>
      response.end(JSON.stringify(query.filters ? [] : listed['GET /containers/json'])),
    '*': {},
  },
  rows: [
    own(['--all', { query: { all: '1' }, output: selected }]),
    own(['--filter label=a', filters({ label: 'a' })]),
    own(['--dry-run --all', { output: selected }]),
  ],
});

flagTable({
  command: 'container commit',
  args: 'web',
  routes: { 'POST /commit': { Id: 'sha256:1' } },
  request: 'POST /commit',
  rows: [
    ['--author me', { query: { author: 'me' } }],
    ['--change "USER 1"', { query: { changes: 'USER 1' } }],
    ["--change ''", { query: { changes: '' } }],
    ['--message why', { query: { comment: 'why' } }],
    ['--pause=false', { query: { pause: '0' } }],
    own(['--no-pause', { query: { pause: '0' } }]),
  ],
});

flagTable({
  command: 'container update',
  args: 'web',
  routes: { 'POST /containers/web/update': {} },
  request: 'POST /containers/web/update',
  rows: [
    ['--cpus 0.5', { body: { NanoCpus: 5e8 } }],
    ['--cpu-shares 2', { body: { CpuShares: 2 } }],
    ['--cpu-period 3', { body: { CpuPeriod: 3 } }],
    ['--cpu-quota -1', { body: { CpuQuota: -1 } }],
    ['--cpu-rt-period 4', { body: { CpuRealtimePeriod: 4 } }],
    ['--cpu-rt-runtime 5', { body: { CpuRealtimeRuntime: 5 } }],
    ['--cpuset-cpus 0-1', { body: { CpusetCpus: '0-1' } }],
    ['--cpuset-mems 0', { body: { CpusetMems: '0' } }],
    ['--memory 1k', { body: { Memory: 1024 } }],
    ['--memory-reservation 2k', { body: { MemoryReservation: 2048 } }],
    ['--memory-swap -1', { body: { MemorySwap: -1 } }],
    ['--kernel-memory 4k', { body: { KernelMemory: 4096 } }],
    ['--blkio-weight 10', { body: { BlkioWeight: 10 } }],
    ['--pids-limit -1', { body: { PidsLimit: -1 } }],
    ['--pids-limit 0', { body: expect.not.objectContaining({ PidsLimit: 0 }), output: 'web\n' }],
    ['--restart no', { body: { RestartPolicy: { Name: 'no' } } }],
    ["--restart ''", { body: expect.toSatisfy((body) => body && !body.RestartPolicy?.Name) }],
  ],
});

const stopRows = [
  ['--signal INT', { query: { signal: 'INT' } }],
  ['--timeout 0', { query: { t: '0' } }],
  ['--time -1', { query: { t: '-1' } }],
];

flagTable({
  command: 'container stop',
  args: 'web',
  routes: { '*': {} },
  request: 'POST /containers/web/stop',
  rows: stopRows,
  variants: [selection('web\n')],
});

flagTable({
  command: 'container restart',
  args: 'web',
  routes: { '*': {} },
  request: 'POST /containers/web/restart',
  rows: stopRows,
  variants: [selection('db\nweb\n')],
});

flagTable({
  command: 'container kill',
  args: 'web',
  routes: { '*': {} },
  request: 'POST /containers/web/kill',
  rows: [['--signal 0', { query: { signal: '0' } }]],
  variants: [selection('web\n')],
});

flagTable({
  command: 'container rm',
  args: 'web',
  routes: { '*': {} },
  request: 'DELETE /containers/web',
  rows: [
    ['--force', { query: { force: '1' } }],
    ['--volumes', { query: { v: '1' } }],
    ['--link', { query: { link: '1' } }],
  ],
  variants: [selection('db\n')],
});

flagTable({
  command: 'container start',
  args: 'web',
  headers: { 'docker-experimental': 'true' },
  routes: {
    'GET /containers/web/json': { Id: 'web', Config: { OpenStdin: true }, HostConfig: {}, State: {} },
    'POST /containers/web/attach': (socket) =>
      socket.end('HTTP/1.1 101 UPGRADED\r\nConnection: Upgrade\r\nUpgrade: tcp\r\n\r\n'),
    '*': { StatusCode: 0 },
  },
  request: 'POST /containers/web/start',
  rows: [
    ['--checkpoint one', { query: { checkpoint: 'one' } }],
    ['--checkpoint-dir /saved --checkpoint one', { query: { 'checkpoint-dir': '/saved' } }],
  ],
  variants: [
    selection('db\n'),
    {
      request: 'POST /containers/web/attach',
      inProcess: false,
      rows: [
        ['--attach', { query: { stdout: '1', stderr: '1' } }],
        ['--interactive', { query: { stdin: '1' } }],
        ['--detach-keys ctrl-x -a', { query: { detachKeys: 'ctrl-x' } }],
      ],
    },
  ],
  noRequest: { '--wait': 'engines/additions.test.ts', '--wait-timeout': 'engines/additions.test.ts' },
});

flagTable({
  command: 'container wait',
  args: 'web',
  routes: { '*': { StatusCode: 0 } },
  request: 'POST /containers/web/wait',
  rows: [own(['--condition removed', { query: { condition: 'removed' } }])],
  noRequest: { '--wait-timeout': 'engines/additions.test.ts' },
});

flagTable({
  command: 'container ls',
  routes: listed,
  request: 'GET /containers/json',
  rows: [
    ['--all', { query: { all: '1' } }],
    ["--filter ' Label = a' -f label=b -f '' -f name=", filters({ label: ['a', 'b'], name: '' })],
    ['--last 2', { query: { limit: '2' } }],
    ['--latest', { query: { limit: '1' } }],
    ['--size', { query: { size: '1' } }],
    ["--format '{{.Size}}'", { query: { size: '1' } }],
    ['--quiet', { output: expect.stringMatching(/^\S{4,12}\n\S{4,12}\n$/) }],
    ['--no-trunc', prints('-and-more-web')],
    own(['--compact', { output: expect.stringMatching(/^NAME +ID +IMAGE/) }]),
    own(['--sort names', { output: expect.stringMatching(/db\n.*web\n/) }]),
  ],
});

flagTable({
  command: 'container inspect',
  args: 'web',
  routes: { 'GET /containers/web/json': { Name: '/web' } },
  request: 'GET /containers/web/json',
  rows: [
    ['--size', { query: { size: '1' } }],
    ["--format '{{.Name}}'", { output: '/web\n' }],
  ],
});

const sample = { id: LONG_ID, name: '/web' };

flagTable({
  command: 'container stats',
  args: '--no-stream web',
  routes: { 'GET /containers/web/stats': sample },
  request: 'GET /containers/web/stats',
  rows: [
    ["--format '{{.Name}}'", { output: 'web\n' }],
    ['--no-trunc', prints('-and-more')],
  ],
  variants: [
    {
      args: '--no-stream',
      routes: { 'GET /containers/json': [], 'GET /events': (response) => response.flushHeaders() },
      request: 'GET /containers/json',
      rows: [['--all', { query: { all: '1' } }]],
    },
  ],
  noRequest: { '--no-stream': 'every row here, since the command would not end without it' },
});
