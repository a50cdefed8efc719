import { plainContainer } from '../../support/fake-engine.ts';
import { flagTable } from '../../support/flag-table.ts';

const elsewhere = 'test/engines/logs.test.ts';

flagTable({
  command: 'container logs',
  args: 'one',
  routes: { 'GET /containers/one/json': plainContainer, 'GET /containers/c1/logs': Buffer.alloc(0) },
  request: 'GET /containers/c1/logs',
  rows: [
    ['--details', { query: { details: '1' } }],
    ['--follow', { query: { follow: '1' } }],
    ['--since 1700000000.5', { query: { since: '1700000000.5' } }],
    ['--tail 0', { query: { tail: '0' } }],
    ['--timestamps', { query: { timestamps: '1' } }],
    ['--until 2024-03-05T00:00:00Z', { query: { until: '1709596800.000000000' } }],
  ],
  noRequest: { '--direct': elsewhere, '--filter': elsewhere, '--follow-restarts': elsewhere },
});
