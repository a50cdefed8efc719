import { expect } from 'vitest';
import { filters, flagTable, own, prints } from '../../support/flag-table.ts';
import { emptySwarm } from '../stack/support.ts';

const LABEL = 'com.docker.stack.namespace';
const ID = 'Z'.repeat(25);
const TaskTemplate = { ContainerSpec: { Image: 'nginx' } };
const Spec = { Name: 'shop_old', Labels: { [LABEL]: 'shop' }, Mode: { Replicated: { Replicas: 0 } }, TaskTemplate };
const service = { ID, Spec: { ...Spec, UpdateConfig: { Monitor: 1 } }, ServiceStatus: {} };
const Status = { State: 'shutdown', Timestamp: '2020-01-01T00:00:00Z' };

const routes = {
  ...emptySwarm,
  'GET /services': [service],
  [`GET /services/${ID}`]: service,
  'GET /services/id-of-shop_web': service,
  [`DELETE /services/${ID}`]: {},
  'GET /tasks': [{ ID, ServiceID: ID, Slot: 1, Spec: TaskTemplate, DesiredState: 'shutdown', Status }],
  'GET /nodes': [],
  'GET /distribution/nginx:latest/json': { Descriptor: { digest: `sha256:${'a'.repeat(64)}` } },
};

const table = (options) => flagTable({ routes, args: 'shop', ...options });
const orchestrator = [
  '--orchestrator swarm',
  prints('Flag --orchestrator has been deprecated, option will be ignored'),
];
const container = (ContainerSpec) => ({ body: { TaskTemplate: { ContainerSpec } } });

table({
  command: 'stack deploy',
  before: `echo 'services: {web: {image: nginx}}' >a.yml; echo 'services: {web: {user: me}}' >b.yml`,
  args: '-c a.yml shop',
  request: 'POST /services/create',
  rows: [
    ['--compose-file b.yml', container({ User: 'me' })],
    ['--resolve-image never', container({ Image: 'nginx:latest' })],
    ['--with-registry-auth', { headers: { 'x-registry-auth': expect.any(String) } }],
    ['--prune', prints('Removing service shop_old\n')],
    ['--detach=false', prints('converged')],
    orchestrator,
  ],
  variants: [
    { request: 'GET /info', rows: [own(['--dry-run', prints('Would create service shop_web\n')])] },
    { args: '--detach=false -c a.yml shop', rows: [['--quiet', { output: expect.not.stringContaining('converged') }]] },
  ],
});

table({
  command: 'stack ls',
  args: '',
  request: 'GET /services',
  rows: [['--format json', { output: '{"Name":"shop","Services":"1"}\n' }], orchestrator],
});

table({
  command: 'stack services',
  request: 'GET /services',
  rows: [
    ['--filter name=a', filters({ name: 'a', label: `${LABEL}=shop` })],
    ["--format '{{.Name}}'", { output: 'shop_old\n' }],
    ['--quiet', { output: `${ID.slice(0, 12)}\n` }],
    orchestrator,
  ],
});

table({
  command: 'stack ps',
  request: 'GET /tasks',
  rows: [
    ['--filter label=a', filters({ label: ['a', `${LABEL}=shop`] })],
    ["--format '{{.Name}}'", { output: 'shop_old.1\n' }],
    ['--quiet', { output: `${ID.slice(0, 12)}\n` }],
    ['--no-resolve', { output: expect.not.stringContaining('shop_old') }],
    ['--no-trunc', prints(ID)],
    orchestrator,
  ],
});

table({
  command: 'stack rm',
  request: `DELETE /services/${ID}`,
  rows: [orchestrator],
  variants: [{ request: 'GET /tasks', rows: [['--detach=false', filters({ label: `${LABEL}=shop` })]] }],
});
