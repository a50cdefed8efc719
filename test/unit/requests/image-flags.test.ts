import { expect } from 'vitest';
import { filters, flagTable, json, own, prints } from '../../support/flag-table.ts';

const arm = json({ os: 'linux', architecture: 'arm', variant: 'v7' });
const image = (name, Created) => ({
  Id: `sha256:${name}-is-a-long-name`,
  RepoTags: [`${name}:1`],
  RepoDigests: [`${name}@sha256:${'a'.repeat(64)}`],
  Created,
  Size: 2000,
});
const contentTrust = { '--disable-content-trust': 'engines/faults.test.ts' };

flagTable({
  command: 'image ls',
  routes: { 'GET /images/json': [image('web', 2), image('db', 1)] },
  request: 'GET /images/json',
  rows: [
    ['--all', { query: { all: '1' } }],
    ['--filter dangling=false app', filters({ dangling: 'false', reference: 'app' })],
    ['--tree', { query: { manifests: expect.stringMatching(/^(1|true)$/) } }],
    ['--digests', prints('DIGEST')],
    ["--format '{{.Repository}}'", { output: 'web\ndb\n' }],
    ['--quiet', { output: 'web-is-a-lon\ndb-is-a-long\n' }],
    ['--no-trunc', prints('sha256:web-is-a-long-name')],
    own(['--sort repository', { output: expect.stringMatching(/\ndb .*\nweb /) }]),
  ],
});

flagTable({
  command: 'image history',
  args: 'web',
  routes: { 'GET /images/web/history': [{ ...image('web', 1e9), CreatedBy: 'RUN make', Comment: '' }] },
  request: 'GET /images/web/history',
  rows: [
    ['--platform linux/arm/7', { query: { platform: arm } }],
    ["--format '{{.CreatedBy}}'", { output: 'RUN make\n' }],
    ['--human=false', prints(' 2000')],
    ['--no-trunc', prints('sha256:web-is-a-long-name')],
    ['--quiet', { output: 'web-is-a-lon\n' }],
  ],
});

flagTable({
  command: 'image inspect',
  args: 'web',
  routes: { 'GET /images/web/json': image('web') },
  request: 'GET /images/web/json',
  rows: [
    ['--platform linux/arm/7', { query: { platform: arm } }],
    ["--format '{{.Size}}'", { output: '2000\n' }],
  ],
});

const withoutTag = { query: expect.toSatisfy((query) => query && !query.tag) };

flagTable({
  command: 'image pull',
  args: 'web',
  routes: { 'POST /images/create': { status: 'pulled' } },
  request: 'POST /images/create',
  rows: [
    ['--all-tags', withoutTag],
    ['--platform linux/ARM64', { query: { platform: 'linux/arm64' } }],
    ['--quiet', { output: 'docker.io/library/web:latest\n' }],
  ],
  noRequest: contentTrust,
});

flagTable({
  command: 'image push',
  args: 'web',
  routes: { '*': { status: 'pushed' } },
  request: 'POST /images/docker.io/library/web/push',
  rows: [
    ['--all-tags', withoutTag],
    ['--platform linux/arm/7', { query: { platform: arm } }],
    ['--quiet', { output: 'docker.io/library/web:latest\n' }],
  ],
  noRequest: contentTrust,
});

flagTable({
  command: 'image rm',
  args: 'web',
  routes: { 'DELETE /images/web': [] },
  request: 'DELETE /images/web',
  rows: [
    ['--force', { query: { force: '1' } }],
    ['--no-prune', { query: { noprune: '1' } }],
    ['--platform linux/arm/7', { query: { platforms: arm } }],
  ],
});
