import { expect } from 'vitest';
import { addition, useSandbox } from '../support/sandbox.ts';

const { sh } = useSandbox();

addition('doctor finds the Windows line ends in the script of a stopped container', async () => {
  const output = await sh(String.raw`
    printf '#!/bin/sh\r\ntrue\r\n' >start; chmod +x start; ln -s start link
    quiet docker create --name plain busybox /bin/link; quiet docker create --name wrapped --init busybox start
    for name in plain wrapped; do
      tar c start link | docker cp - $name:/bin; quiet docker start -a $name; docker doctor $name | grep -o '".*(CRLF)'
    done`);
  expect(output).toBe('"/bin/start" has Windows line ends (CRLF)\n'.repeat(2));
});

addition("doctor tells a child's lack of memory from that of the main process", async () => {
  const output = await sh(`
    limit='-m 16m --memory-swap 16m'; hog='dd if=/dev/zero of=/dev/null bs=64M count=1'
    marked() { eventually "docker inspect -f {{.State.OOMKilled}} $1 | grep true"; }
    idle parent $limit; quiet docker exec parent $hog; marked parent; quiet docker kill parent; quiet docker wait parent
    quiet docker run --name main $limit busybox sh -c "sleep 0.5; exec $hog"; marked main
    docker doctor --format '{{.Code}}' parent main`);
  expect(output).toBe('exited\nout-of-memory\n');
});
