import { createServer } from 'node:http';
import { fakeEngine } from './fake-engine.ts';
import { runInProcess } from './in-process.ts';
import { temporaryFolder } from './shell.ts';

/** The route that lists these containers. Like a real engine, it obeys `all` and filters on a label's name. */
export function containersOn(listed) {
  const list = (response, { query }) => {
    const labels = Object.keys(JSON.parse(query.filters ?? '{}').label ?? {});
    const isListed = ({ State, Labels = {} }) =>
      (query.all === '1' || State === 'running') && labels.every((label) => label in Labels);
    response.end(JSON.stringify(listed.filter(isListed)));
  };
  return { 'GET /containers/json': list };
}

/** A lock container, which marks the replacement of the named container as unfinished. Its label is not readable. */
export function lockOf(name) {
  return { Id: `lock-of-${name}`, Names: [`/${name}.berth-lock`], State: 'created', Labels: { 'berth.swap': '' } };
}

/** Runs a command line in this process, on a fake engine. `changes` lists the routes of its POST and DELETE calls. */
export async function runOnFakeEngine(line, routes, { headers, input = '' } = {}) {
  const server = createServer();
  const { calls } = await fakeEngine(routes, { server, headers });
  const env = { DOCKER_HOST: `unix://${server.address()}`, DOCKER_CONFIG: temporaryFolder(), DOCKER_BUILDKIT: '0' };
  const result = await runInProcess(line.split(' '), env, { input: Buffer.from(input) });
  return { ...result, changes: calls.map(({ route }) => route).filter((route) => /^(POST|DELETE)/.test(route)) };
}
