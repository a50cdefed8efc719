import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { COMPLETION_TIMEOUT_MS } from '../../../src/cli/completion/sources.ts';
import { fakeEngine, never } from '../../support/fake-engine.ts';
import { berth, shell } from '../../support/shell.ts';

const sh = (script) => shell(script, {}, berth);

test('help has the layout of cobra, and needs no engine', async () => {
  expect(await sh('docker kill --help; docker help container | head -n 1')).toMatchInlineSnapshot(`
    "Usage:  docker kill [OPTIONS] CONTAINER [CONTAINER...]

    Kill containers, or send them another signal

    Aliases:
      docker container kill, docker kill

    Examples:
      # Ask a server to reload
      docker kill -s HUP web
      # Kill every container with a label
      docker kill --filter label=job=old

    Options:
          --all             Select every container that the command applies to,
                            instead of naming them [berth only]
          --dry-run         Print the containers that --all or --filter selects,
                            without changing them [berth only]
          --filter filter   Select containers with a ps filter (name=value or
                            name!=value) instead of by name [berth only]
      -s, --signal string   Name or number of the signal (default KILL)
    Usage:  docker container COMMAND
    "
  `);
});

test('usage errors print a suggestion on stderr, and exit with the same codes as docker', async () => {
  const output = await sh(
    'for line in "lgos web" "ps --quite" stop "container lss" trust; do docker $line >/dev/null; echo "[exit $?]"; done',
  );
  expect(output).toMatchInlineSnapshot(`
    "docker: unknown command: docker lgos

    Did you mean 'docker logs'?

    Run 'docker --help' for more information
    [exit 1]
    unknown flag: --quite

    Did you mean '--quiet'?

    Usage:  docker ps [OPTIONS]

    Run 'docker ps --help' for more information
    [exit 125]
    docker: 'docker stop' requires at least 1 argument

    Usage:  docker stop [OPTIONS] CONTAINER [CONTAINER...]

    See 'docker stop --help' for more information
    [exit 1]
    docker: unknown command: docker container lss

    Did you mean 'docker container ls'?

    Usage:  docker container

    Run 'docker container --help' for more information
    [exit 1]
    docker: "trust" is run by the docker-trust plugin, which is missing or broken
    [exit 1]
    "
  `);
});

test('messages use the name that the program was started under', async () => {
  const output = await sh('ln -s docker ../bin/berth; docker -v; berth -v; berth rename 2>&1 | head -n 1');
  expect(output.replaceAll(/0\.\d+\.\d+/g, '<version>')).toMatchInlineSnapshot(`
    "Docker version 28.2.2, build berth-<version>
    berth version <version>, in place of Docker 28.2.2
    berth: 'berth rename' requires 2 arguments
    "
  `);
});

test('docs/reference.md is up to date with the command tree', () => {
  expect(() => execFileSync(process.execPath, ['scripts/reference.mjs', '--check'])).not.toThrow();
});

test('the scripts in completions/ are those that the command prints', async () => {
  const pairs = 'bash:bash zsh:zsh fish:fish powershell:ps1';
  const script = `ln -s docker ../bin/berth; for pair in ${pairs}; do berth completion \${pair%:*} | cmp - ${process.cwd()}/completions/berth.\${pair#*:} && echo same; done`;
  expect(await sh(script)).toBe('same\n'.repeat(4));
});

test('completion times out on an engine that does not answer', async () => {
  const engine = await fakeEngine({ 'GET /_ping': never });
  const startedAt = Date.now();
  expect(await engine.sh('docker __complete stop "" 2>/dev/null')).toBe(':1\n');
  // Any other error would print the same, but sooner.
  expect(Date.now() - startedAt).toBeGreaterThanOrEqual(COMPLETION_TIMEOUT_MS);
});

test('completion does not offer names that are already on the command line', async () => {
  const engine = await fakeEngine({
    'GET /containers/json': ['/aa', '/bb'].map((name) => ({ Names: [name], State: 'running' })),
  });
  expect(await engine.sh('docker __completeNoDesc stop aa "" 2>/dev/null')).toBe('bb\n:4\n');
});

test('a plugin never sees --request-timeout, and a built-in command runs no plugin', async () => {
  const engine = await fakeEngine({ 'GET /containers/json': [] });
  const output = await engine.sh(`
    mkdir -p $DOCKER_CONFIG/cli-plugins; cd $DOCKER_CONFIG/cli-plugins
    echo '#!/bin/sh
    echo "$*" >>~/ran; echo "{\\"SchemaVersion\\":\\"0.1.0\\",\\"Vendor\\":\\"v\\"}"' >docker-x; chmod +x docker-x
    docker ps -q; quiet docker --request-timeout 5s -D --request-timeout=1s x a; cat ~/ran`);
  expect(output).toBe('docker-cli-plugin-metadata\n-D x a\n');
});
