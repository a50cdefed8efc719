import { flagTable } from '../../support/flag-table.ts';

flagTable({
  command: 'container commit',
  args: 'web',
  routes: { 'POST /commit': { Id: 'sha256:1' } },
  request: 'POST /commit',
  rows: [
    ['--author me', { query: { author: 'me' } }],
    ['--change "USER 1"', { query: { changes: 'USER 1' } }],
    ['--message why', { query: { comment: 'why' } }],
    ['--pause=false', { query: { pause: '0' } }],
  ],
});
