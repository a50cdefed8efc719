import { expect } from 'vitest';
import { filters, flagTable, prints } from '../../support/flag-table.ts';

/** The rows pass --force, because otherwise the prompt would get no answer and nothing would be sent. */
const pruning = {
  args: '--force',
  routes: { 'GET /containers/json': [], '*': {} },
  noRequest: { '--dry-run': 'engines/prune-preview.test.ts' },
  variants: [{ args: '', rows: [['--force', { output: expect.not.stringContaining('[y/N]') }]] }],
};
const byLabel = ['--filter label!=keep', filters({ 'label!': 'keep' })];

flagTable({ ...pruning, command: 'container prune', request: 'POST /containers/prune', rows: [byLabel] });

flagTable({ ...pruning, command: 'network prune', request: 'POST /networks/prune', rows: [byLabel] });

flagTable({
  ...pruning,
  command: 'volume prune',
  request: 'POST /volumes/prune',
  rows: [byLabel, ['--all', filters({ all: 'true' })]],
});

const imageRows = [
  ['--filter until=1h', filters({ until: '1h', dangling: 'true' })],
  ['--all', filters({ dangling: 'false' })],
];

flagTable({ ...pruning, command: 'image prune', request: 'POST /images/prune', rows: imageRows });

flagTable({
  ...pruning,
  command: 'builder prune',
  request: 'POST /build/prune',
  // If buildx is installed, it would run this command instead of berth.
  before: 'export DOCKER_BUILDKIT=0',
  rows: [
    ['--filter until=1h', filters({ until: '1h' })],
    ['--all', { query: { all: '1' } }],
    ['--keep-storage 1k', { query: { 'keep-storage': '1024' } }],
  ],
});

flagTable({
  ...pruning,
  command: 'system prune',
  request: 'POST /images/prune',
  rows: imageRows,
  variants: [
    ...pruning.variants,
    { request: 'POST /volumes/prune', rows: [['--volumes --filter label=a', filters({ label: 'a' })]] },
  ],
});

flagTable({
  command: 'system events',
  args: '--until 9',
  routes: { 'GET /events': { Type: 'volume', Action: 'create', Actor: { ID: 'data' } } },
  request: 'GET /events',
  rows: [
    ['--filter type=volume', filters({ type: 'volume' })],
    ['--since 0', { query: { since: '0' } }],
    ['--since 1970-01-01T01:00:01.5+01:00', { query: { since: '1.500000000' } }],
    ["--format '{{.Action}}'", { output: 'create\n' }],
  ],
  variants: [{ args: '', rows: [['--until 1970-01-02Z', { query: { until: '86400.000000000' } }]] }],
});

flagTable({
  command: 'inspect',
  args: 'web',
  routes: { 'GET /containers/web/json': { Name: '/web' }, 'GET /volumes/web': { Name: 'web', Driver: 'local' } },
  request: 'GET /containers/web/json',
  rows: [
    ['--size', { query: { size: '1' } }],
    ["--format '{{.Name}}'", { output: '/web\n' }],
  ],
  variants: [{ request: 'GET /volumes/web', rows: [['--type volume', prints('"Driver": "local"')]] }],
});
