import { expect } from 'vitest';
import { addition, dropIn, useSandbox } from '../support/sandbox.ts';

const { sh } = useSandbox();
const lines = (...texts) => texts.map((text) => `${text}\n`).join('');

dropIn('start reports a failure in argument order, and continues with the other containers', async () => {
  const output = await sh(`
    for name in aa bb; do quiet docker create --init --name $name busybox sleep 300; done
    status docker start aa none bb
  `);
  expect(output).toBe(
    lines(
      'aa',
      'Error response from daemon: No such container: none',
      'bb',
      'Error: failed to start containers: none',
      '[exit 1]',
    ),
  );
});

dropIn("start -ai passes stdin to the container, and exits with the container's code", async () => {
  const output = await sh(`
    quiet docker create -i --name one busybox sh -c 'wc -c; exit 5'
    printf abcd | status docker start -ai one
  `);
  expect(output).toMatchInlineSnapshot(`
    "4
    [exit 5]
    "
  `);
});

dropIn('stop reports in argument order, even if an earlier container takes longer', async () => {
  const output = await sh(`
    quiet docker run -d --name deaf busybox sleep 300; idle quick
    status docker stop -t 1 deaf none quick
  `);
  expect(output).toBe(lines('deaf', 'quick', 'Error response from daemon: No such container: none', '[exit 1]'));
});

dropIn('kill sends the signal that it is given', async () => {
  const output = await sh(`
    idle one; eventually 'docker top one | grep -v init | grep sleep'
    docker kill -s INT one; docker wait one
  `);
  expect(output).toBe(lines('one', '130'));
});

dropIn('wait prints exit codes in argument order, and continues after a failure', async () => {
  const output = await sh(`
    for code in 3 4; do quiet docker run -d --name exit$code busybox sh -c "exit $code"; done
    status docker wait exit4 none exit3
  `);
  expect(output).toBe(lines('4', '3', 'Error response from daemon: No such container: none', '[exit 1]'));
});

dropIn('rm prints names as they were typed, and continues after a failure', async () => {
  const output = await sh(`
    for name in aa bb; do quiet docker create --name $name busybox; done
    status docker rm aa none /bb; docker ps -aq
  `);
  expect(output).toBe(lines('aa', '/bb', 'Error response from daemon: No such container: none', '[exit 1]'));
});

dropIn('rm -f reports a missing container, but succeeds', async () => {
  const output = await sh(`
    status docker rm -f none
  `);
  expect(output).toBe(lines('Error response from daemon: No such container: none', '[exit 0]'));
});

dropIn('restart stops and starts a running container', async () => {
  const output = await sh(`
    idle one; started() { docker inspect -f '{{.State.StartedAt}}' one; }
    before=$(started); docker restart one; [ "$(started)" != "$before" ] && state one
  `);
  expect(output).toBe(lines('one', '/one running'));
});

dropIn('unpause undoes pause', async () => {
  const output = await sh(`
    idle one; docker pause one; state one; docker unpause one; state one
  `);
  expect(output).toBe(lines('one', '/one paused', 'one', '/one running'));
});

dropIn('rename changes the name and prints nothing', async () => {
  const output = await sh(`
    quiet docker create --name one busybox; docker rename one two; state two
  `);
  expect(output).toBe(lines('/two created'));
});

dropIn('update changes a running container', async () => {
  const output = await sh(`
    idle one; docker update --cpus 0.5 --restart always one
    docker inspect -f '{{.HostConfig.NanoCpus}} {{.HostConfig.RestartPolicy.Name}}' one
  `);
  expect(output).toBe(lines('one', '500000000 always'));
});

dropIn('update does not change a limit that is given as zero', async () => {
  const output = await sh(`
    quiet docker create --name one --pids-limit 50 -m 64m --restart always busybox
    quiet docker update --pids-limit 0 -m 0 --restart '' one
    docker inspect -f '{{.HostConfig.PidsLimit}} {{.HostConfig.Memory}} {{.HostConfig.RestartPolicy.Name}}' one
  `);
  expect(output).toBe(lines('50 67108864 always'));
});

dropIn('update fails without a flag', async () => {
  const output = await sh(`
    status docker update one
  `);
  expect(output).toBe(lines('you must provide one or more flags when using this command', '[exit 1]'));
});

dropIn("a relative bind source keeps the symlinks in the shell's working directory", async () => {
  const output = await sh(`
    mkdir real; ln -s real link; cd link
    quiet docker create --name one -v ./a:/a --mount type=bind,src=.,dst=/b busybox
    docker inspect -f '{{index .HostConfig.Binds 0}} {{(index .HostConfig.Mounts 0).Source}}' one
  `);
  expect(output).toBe(lines('<root>/home/link/a:/a <root>/home/link'));
});

addition('--mount with bind-create-src creates a missing source', async () => {
  const output = await sh(`
    docker run --rm --mount type=bind,src=./new,dst=/new,bind-create-src busybox touch /new/made; ls new
  `);
  expect(output).toBe(lines('made'));
});

dropIn('run --sig-proxy=false does not forward signals to the container', async () => {
  const output = await sh(`
    docker run --sig-proxy=false --init --name one busybox sh -c 'echo up; sleep 300' >out 2>&1 &
    eventually 'grep up out'; kill $!; wait $!; state one
  `);
  expect(output).toBe(lines('/one running'));
});

dropIn("exec passes stdin to the command, and exits with the command's code", async () => {
  const output = await sh(`
    idle one; printf abc | status docker exec -i one sh -c 'wc -c; exit 41'
  `);
  expect(output).toBe(lines('3', '[exit 41]'));
});

dropIn('exec sets the user, the directory and variables', async () => {
  const output = await sh(`
    idle one; echo F=1 >vars
    docker exec -u nobody -w /tmp -e K=v --env-file vars one sh -c 'id -u; pwd; echo $K$F'
  `);
  expect(output).toBe(lines('65534', '/tmp', 'v1'));
});

dropIn('exec -t gives the command the size of the local terminal', async () => {
  const output = await sh(`
    # The terminal's input stays open until the command is done. Otherwise the end-of-file character would be echoed.
    idle one; eventually 'test -e done' | terminal 'docker exec -it one stty size; touch done'
  `);
  expect(output).toBe(lines('30 100'));
});

dropIn('exec -d leaves its command running', async () => {
  const output = await sh(`
    idle one; status docker exec -d one sh -c 'touch /begun; sleep 300'; eventually 'docker exec one ls /begun'
  `);
  expect(output).toBe(lines('[exit 0]'));
});

dropIn('exec fails on a missing container', async () => {
  const output = await sh(`
    status docker exec none true
  `);
  expect(output).toBe(lines('Error response from daemon: No such container: none', '[exit 1]'));
});

dropIn('attach connects to a running container', async () => {
  const output = await sh(`
    quiet docker run -di --name one busybox sh -c 'read a; echo "got $a"; exit 6'
    # The engine closes this attach's output when its stdin ends, so stdin stays open until the container exits.
    (echo hi; quiet docker wait one) | status docker attach one
  `);
  expect(output).toBe(lines('got hi', '[exit 6]'));
});

dropIn('attach refuses a stopped container', async () => {
  const output = await sh(`
    quiet docker create --name one busybox; status docker attach one
  `);
  expect(output).toBe(lines('You cannot attach to a stopped container, start it first', '[exit 1]'));
});
