import { expect, test } from 'vitest';
import { serviceListing } from '../../../src/features/swarm/columns.ts';
import { fakeEngineInProcess, frame } from '../../support/fake-engine.ts';

const TIME = '2024-01-02T03:04:05.000000000Z';
const TASK = 'task-with-a-long-id';
const object = (ID, Spec, rest) => ({ ID, Spec, Version: { Index: 1 }, CreatedAt: TIME, UpdatedAt: TIME, ...rest });
const TaskTemplate = { ContainerSpec: { Image: 'nginx:1' } };
const web = object('s1', { Name: 'web', Mode: { Global: {} }, TaskTemplate }, { ServiceStatus: {} });
const node = object('n1', { Role: 'worker' }, { Description: { Hostname: 'box' }, Status: { State: 'ready' } });
const task = object(TASK, TaskTemplate, { ServiceID: 's1', NodeID: 'n1', Status: { Timestamp: TIME } });

function log(response, { query }) {
  const ids = `com.docker.swarm.node.id=n1,com.docker.swarm.service.id=s1,com.docker.swarm.task.id=${TASK}`;
  response.end(frame(1, `${query.timestamps ? `${TIME} ` : ''}${query.details ? `z=1,${ids},a=x%20y ` : ''}hi\n`));
}

const routes = {
  'GET /info': { Swarm: { NodeID: 'n1' } },
  'GET /services': [web, { ...web, ID: 's2', Spec: { ...web.Spec, Name: 'db' } }],
  'GET /services/web': web,
  'GET /services/s1': web,
  'GET /services/web/logs': log,
  'GET /tasks': [task],
  [`GET /tasks/${TASK}`]: task,
  'GET /nodes': [node],
  'GET /nodes/n1': node,
  'GET /secrets': [object('x1', { Name: 'key' })],
  'GET /configs': [object('c1', { Name: 'conf' })],
  'GET /swarm': { Spec: {} },
};

const run = async (line) => (await fakeEngineInProcess(routes)).shCli(`status docker ${line}`);

test.each([
  ['service logs --details web', 'web.0.task-with-a-@box    | a=x y,z=1 hi'],
  ['service logs --no-trunc --no-resolve web', `s1.0.${TASK}@n1    | hi`],
  ['service logs --no-task-ids web', 'web.0@box    | hi'],
  ['service logs --raw web', 'hi'],
  ['service ls --quiet', 's2\ns1'],
  ['service ps --quiet web', TASK],
  ['service ps --no-resolve --format "{{.ID}} {{.Name}} {{.Node}}" web', 'task-with-a- s1.n1 n1'],
  ['node ps --no-trunc --format "{{.ID}} {{.Name}} {{.Node}}"', `${TASK} web.n1 box`],
  ['node ls --format "{{.Hostname}} {{.Self}}"', 'box true'],
  ['secret ls --quiet', 'x1'],
  ['config ls --format "{{.Name}}"', 'conf'],
])('%s prints the expected lines', async (line, printed) => {
  expect(await run(line)).toBe(`${printed}\n[exit 0]\n`);
});

test.each([
  ['service ps s', 'multiple services found with provided prefix: s'],
  ['service inspect --pretty web gone', 'Error: no such service: gone'],
  ['service update --rollback --force=false web', 'other flags may not be combined with --rollback'],
  ['service scale -d web=2', 'web: scale can only be used with replicated or replicated-job mode'],
  ['swarm init --availability busy', 'invalid availability "busy", only active, pause and drain are supported'],
  ['swarm ca --cert-expiry 1h', '`--cert-expiry` flag requires the `--rotate` flag to update the CA'],
  ['node promote gone n1', 'Error response from daemon: no route for GET /nodes/gone'],
  ['secret create key gone', 'error reading from gone: open gone: no such file or directory'],
  ['config create conf -', 'Error reading content from "-": error reading from STDIN: data is empty'],
])('%s fails', async (line, message) => {
  expect(await run(line)).toBe(`${message}\n[exit 1]\n`);
});

test('an address pool that is not in CIDR notation is a usage error', async () => {
  expect(await run('swarm init --default-addr-pool 10.0.0.0')).toMatch(/to CIDR: 10.0.0.0\n.*\[exit 125\]/s);
});

test('swarm update with no flag prints its help', async () => {
  expect(await run('swarm update')).toMatch(/^Usage: +docker swarm update .*--autolock.*\[exit 0\]/s);
});

test.each([
  ['8000:80 8001:81 8002:81', '*:8000-8001->80-81/tcp, *:8002->81/tcp'],
  ['8000:80 8001:80 8002:81', '*:8000-8002->80-81/tcp'],
  ['8001:80 8000:81', '*:8000->81/tcp, *:8001->80/tcp'],
  ['8000:80 8002:81 0:82', '*:8000->80/tcp, *:8002->81/tcp'],
])('service ls shows the ports %s as %s', (pairs, shown) => {
  const Ports = pairs
    .split(' ')
    .map((pair) => pair.split(':').map(Number))
    .map(([PublishedPort, TargetPort]) => ({ PublishedPort, TargetPort, Protocol: 'tcp', PublishMode: 'ingress' }));
  expect(serviceListing.columns.Ports[1]({ Endpoint: { Ports } })).toBe(shown);
});
