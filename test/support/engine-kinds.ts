import { expect } from 'vitest';
import { addition } from './sandbox.ts';

/**
 * Tests the features of berth that depend most on the engine. The test file of each other kind of engine calls this.
 */
export function testAdditionsOn(sh) {
  const app = `quiet docker run -d --name app --network none --stop-timeout 0 -e V=1 -v /data busybox sleep 300
    docker exec app sh -c 'echo precious >/data/f'`;
  const left = `docker exec app sh -c 'echo $V $(cat /data/f)'; docker ps -a --format '{{.Names}}'`;

  addition('recreate keeps the data', async () => {
    expect(await sh(`${app}; fails docker recreate -e V=2 app; ${left}`)).toBe('app\n[exit 0]\n2 precious\napp\n');
  });

  addition('recreate rolls back', async () => {
    expect(
      await sh(`${app}; fails_with 'exited with code 1' docker recreate -e V=2 --entrypoint false app; ${left}`),
    ).toBe('[exit 1]\n1 precious\napp\n');
  });

  addition('volume import and export preserve owners, and leave no container or image behind', async () => {
    const output = await sh(`
      echo precious >f; chown 7:8 f; tar c f | docker volume import new -
      docker volume export new 2>/dev/null | tar xO; docker ps -aq; docker images -aq | sort -u
      docker run --rm --network none -v new:/d busybox stat -c %u:%g /d/f`);
    expect(output).toBe('new\nprecious\n<id>\n7:8\n');
  });

  addition('image prune --dry-run names the tags that image prune removes', async () => {
    const output = await sh(`
      quiet docker create busybox; echo x >f; tar c f | quiet docker import - unused
      docker image prune -a --dry-run | grep -ic '^untagged: .*unused:latest'; docker images -q unused
      quiet docker image prune -af; docker images -q unused`);
    expect(output).toBe('1\n<id>\n');
  });
}
