import { describe, expect } from 'vitest';
import { addition, useSandbox } from '../support/sandbox.ts';

describe.for(['old', 'podman'])('on the engine of kind "%s"', (kind) => {
  const { sh } = useSandbox(kind);

  addition('volume import accepts a sparse file, a symlink out of the volume, and large blocks', async () => {
    const output = await sh(`
      truncate -s 1M disk; echo end >>disk; ln -s ../../etc/passwd up
      tar -H gnu -S -b 2048 -c disk up | docker volume import new -
      mkdir out; docker volume export new 2>/dev/null | tar -C out -x; cmp disk out/disk; readlink out/up`);
    expect(output).toBe('new\n../../etc/passwd\n');
  });

  addition("a terminal's log is complete, and shows no timestamp after an unfinished line", async () => {
    const output = await sh(`
      quiet docker run --network none -t --name app busybox printf 'one two'; quiet docker start -a app
      quiet docker start -a app; docker logs --filter name=app; docker logs --details --filter name=app | tr -s ' '`);
    expect(output).toBe('app | one twoone twoone two\n'.repeat(2));
  });
});
