import { expect } from 'vitest';
import { testPrunePreviewsOn } from '../support/prune-comparison.ts';
import { addition, useSandbox } from '../support/sandbox.ts';

const sandbox = useSandbox('containerd');

testPrunePreviewsOn(sandbox);

/** Prints the names that a dry run would remove, and then any difference from the real prune. */
const compare = (setUp, flags = '') =>
  sandbox.sh(`
    quiet docker create busybox; echo 1 >f; tar c f | quiet docker import - app:old
    ${setUp}
    docker image prune -a ${flags} --dry-run | grep -E '^(untagged|deleted)' | sort >foretold
    docker image prune -af ${flags} | grep -E '^(untagged|deleted)' | sort | diff foretold -
    grep -o 'app:.*' foretold`);

addition('the until filter uses the age of each name, not of the image', async () => {
  expect(await compare('until=$(date +%s.%N); docker tag app:old app:new', '--filter until=$until')).toBe('app:old\n');
});

addition('a container protects only the name that it was created with', async () => {
  expect(await compare('docker tag app:old app:new; quiet docker create app:new true')).toBe('app:old\n');
});

addition('an image keeps its last name if a container refers to it by ID', async () => {
  const setUp = 'docker tag app:old app:new; quiet docker create $(docker images -q app:old) true';
  expect(await compare(setUp)).toBe('app:new\n');
});

addition('a dry run reports the size of the compressed layers, as the real prune does', async () => {
  const output = await sandbox.sh(`
    quiet docker create busybox; head -c 2500000 /dev/urandom >f; tar c f | quiet docker import - large
    { docker image prune -a --dry-run; docker image prune -af; } | sed -nE 's/^Total.*: ([0-9]\\.[0-9]).*MB/\\1/p'`);
  expect(output).toBe('2.5\n2.5\n');
});
