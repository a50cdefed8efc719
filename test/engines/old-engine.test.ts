import { expect } from 'vitest';
import { dropIn, useSandbox } from '../support/sandbox.ts';

const { sh } = useSandbox('old');

dropIn("the core commands work on the engine of Debian's stable release", async () => {
  const output = await sh(`
    quiet docker rmi busybox; echo in | status docker run -q -i --name one busybox sh -c 'cat; exit 3'
    docker logs one; docker ps -a --format '{{.Names}} {{.State}}'
    idle two; docker exec two echo hi; docker stop -s TERM two; docker rm one two
  `);
  expect(output).toMatchInlineSnapshot(`
    "in
    [exit 3]
    in
    one exited
    hi
    two
    one
    two
    "
  `);
});
