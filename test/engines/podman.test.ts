import { expect } from 'vitest';
import { testAdditionsOn } from '../support/engine-kinds.ts';
import { addition, dropIn, useSandbox } from '../support/sandbox.ts';

const { sh } = useSandbox('podman');

dropIn('a container runs, and gives its output and its exit code', async () => {
  const output = await sh(`
    status docker run --name one --network none busybox sh -c 'echo hi; exit 3'
    docker logs one; docker ps -a --format '{{.Names}} {{.State}}'; docker rm one`);
  expect(output).toBe('hi\n[exit 3]\nhi\none exited\none\n');
});

dropIn('version keeps Podman as the first component', async () => {
  expect(await sh(`docker version -f '{{(index .Server.Components 0).Name}}'`)).toBe('Podman Engine\n');
});

dropIn('system df -v does not take a bare tag for a repository', async () => {
  expect(await sh(`docker system df -v --format '{{range .Images}}{{.Repository}}{{end}}'`)).not.toContain('latest');
});

addition("system df -v shows the whole of a container's name, which comes without a slash", async () => {
  const output = await sh(`
    quiet docker create --name web busybox; docker system df -v --format '{{range .Containers}}{{.Names}}{{end}}'`);
  expect(output).toBe('web');
});

addition('volume export warns that owners are lost', async () => {
  expect(await sh('quiet docker volume create data; docker volume export data -o v.tar')).toMatch(
    /^WARNING: .*Podman reports root as the owner/,
  );
});

testAdditionsOn(sh);
