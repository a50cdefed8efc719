import { expect } from 'vitest';
import { testPrunePreviewsOn } from '../support/prune-comparison.ts';
import { addition, useSandbox } from '../support/sandbox.ts';

const sandbox = useSandbox();
const { sh } = sandbox;

testPrunePreviewsOn(sandbox);

addition('the until filter distinguishes two objects that were created in the same second', async () => {
  const output = await sh(`
    quiet docker create --name before busybox; until=$(date +%s.%N); quiet docker create --name after busybox
    quiet docker commit after later
    docker system prune -a --dry-run --filter until=$until | grep -cE '^[0-9a-f]{64}$|later'`);
  expect(output).toBe('1\n');
});

addition('an image in use keeps the name that sorts last when names are fully qualified', async () => {
  const output = await sh(`
    echo 1 >f; tar c f | quiet docker import - web; docker tag web example.test/web; quiet docker create web true
    docker image prune -a --dry-run | grep web; docker image prune -af | grep web`);
  expect(output).toBe('untagged: web:latest\nuntagged: web:latest\n');
});

addition('an image in use loses the tags and digests of its other repositories', async () => {
  const output = await sh(`
    docker tag busybox zone.test/app; quiet docker create zone.test/app
    docker image prune -a --dry-run | grep ^untagged | tee foretold | cut -d: -f2
    docker image prune -af | grep ^untagged | diff foretold -`);
  expect(output).toBe(' busybox\n busybox@sha256\n');
});

addition('a dry run does not prompt or delete, and prints in the layout of a real prune', async () => {
  const output = await sh(`
    docker run --name done busybox sh -c 'head -c 5000 /dev/zero >/f'
    docker container prune --dry-run </dev/null; state done
    docker container prune --dry-run --filter until=1h | tail -n 1
    fails_with "invalid filter 'colour'" docker container prune --dry-run --filter colour=red | tail -n +3
  `);
  expect(output).toMatchInlineSnapshot(`
    "Dry run: nothing was deleted. A prune would print about this:

    Deleted Containers:
    <id>

    Total reclaimed space: 5kB
    /done exited
    Total reclaimed space: 0B
    [exit 1]
    "
  `);
});
