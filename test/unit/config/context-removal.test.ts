import { expect, test } from 'vitest';
import { shell } from '../../support/shell.ts';

const IN_USE = `host=$DOCKER_HOST; unset DOCKER_HOST
  quiet docker context create one --docker host=$host; quiet docker context use one`;

test('context rm -f on the current context also removes currentContext from config.json', async () => {
  const output = await shell(`${IN_USE}
    docker context rm -f one; docker context show; grep -c currentContext $DOCKER_CONFIG/config.json`);
  expect(output).toBe('one\ndefault\n0\n');
});

test.for([
  ['default', 'context "default" cannot be removed'],
  ['none', 'context "none" does not exist'],
])('context rm %s is refused', async ([name, message]) => {
  expect(await shell(`docker context rm ${name}`)).toContain(message);
});
