import { writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { fakeEngine } from '../../support/fake-engine.ts';
import { runInProcess } from '../../support/in-process.ts';
import { temporaryFolder } from '../../support/shell.ts';

/** A file with one service, which has these lines besides its image. */
export const service = (lines) => `services:\n  web:\n    image: nginx\n    ${lines.replaceAll('\n', '\n    ')}\n`;

/** Runs `stack WORDS` in this process, on files named 1.yml, 2.yml and so on. Their folder is shown as /here. */
export async function stack(words, texts, { env, beside = {}, showsHints } = {}) {
  const folder = temporaryFolder();
  const files = Object.fromEntries([texts].flat().map((text, at) => [`${at + 1}.yml`, text]));
  for (const [name, text] of Object.entries({ ...files, ...beside })) writeFileSync(join(folder, name), text);
  const { stdout, stderr, exitCode } = await runInProcess(
    ['stack', ...words.split(' '), ...Object.keys(files).flatMap((name) => ['-c', join(folder, name)])],
    { DOCKER_HOST: `unix://${folder}/no-engine.sock`, DOCKER_CONFIG: folder, ...env },
    { showsHints },
  );
  return { stdout: stdout.replaceAll(folder, '/here'), stderr: stderr.replaceAll(`${folder}/`, ''), exitCode };
}

/** The routes of a swarm manager that has no objects, and accepts every request to create one. */
export const emptySwarm = {
  'GET /info': { Swarm: { ControlAvailable: true } },
  ...Object.fromEntries(
    ['networks', 'services', 'secrets', 'configs'].flatMap((kind) => [
      [`GET /${kind}`, []],
      [
        `POST /${kind}/create`,
        (response, { body }) => response.end(JSON.stringify({ ID: `id-of-${JSON.parse(body).Name}` })),
      ],
    ]),
  ),
};

/** Like `stack`, but on a fake engine. `changes` lists the POST and DELETE calls. */
export async function onSwarm(routes, words, texts = [], options = {}) {
  const server = createServer();
  const engine = await fakeEngine({ ...emptySwarm, ...routes }, { server, headers: options.headers });
  const result = await stack(words, texts, { ...options, env: { DOCKER_HOST: `unix://${server.address()}` } });
  const changes = engine.calls.map(({ route }) => route).filter((route) => /^(POST|DELETE)/.test(route));
  return { ...result, changes, bodyOf: (route) => JSON.parse(engine.callsTo(route).at(-1).body) };
}
