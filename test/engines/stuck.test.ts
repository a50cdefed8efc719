import { existsSync } from 'node:fs';
import { beforeEach, expect } from 'vitest';
import { addition, useSandbox } from '../support/sandbox.ts';

const { sh: onEngine } = useSandbox();

/**
 * `freeze` freezes a container's processes without telling the engine. They enter state D, and SIGKILL cannot end them.
 */
const sh = (script) =>
  onEngine(`
    freeze() {
      group=/sys/fs/cgroup/freezer/$SANDBOX_CGROUP/$(docker inspect -f '{{.Id}}' $1)/held
      mkdir $group; for pid in $(cat $group/../cgroup.procs); do echo $pid >$group/cgroup.procs; done
      echo FROZEN >$group/freezer.state; trap "echo THAWED >$group/freezer.state" EXIT
    }
    ${script}`);

beforeEach(({ skip }) => skip(!existsSync('/sys/fs/cgroup/freezer'), 'it needs the cgroup v1 freezer'));

addition('stop explains why a container cannot be killed, and still stops the others', async () => {
  const output = await sh(`
    quiet docker run -d --name stuck busybox sleep 299; idle fine; freeze stuck
    status docker --request-timeout 2s stop -t 1 stuck fine 2>&1 | sed -E 's/^ +[0-9]+ +[^ ]+ +/  <pid> <channel> /; s/ +/ /g' | head -n 7
    for command in kill 'rm -f' 'restart -t 0'; do docker --request-timeout 1s $command stuck 2>&1 | grep -c 'sleep 299'; done
  `);
  expect(output).toMatchInlineSnapshot(`
    "fine
    timed out after 3s waiting for stuck to stop (POST /containers/stuck/stop) at <engine>; the request is not sent again, and may still complete
    stuck is still running, with processes in uninterruptible sleep (state D):
     PID WAIT CHANNEL COMMAND
     <pid> <channel> sleep 299
    No signal can end a process in this state, not even SIGKILL, and retrying will not help: each try only ties up
    more of the daemon. The usual causes are a network file system (NFS, CIFS) or a FUSE mount that no longer answers,
    1
    1
    1
    "
  `);
});

addition('doctor reports a stuck process as a fault, and gives only advice on a healthy engine', async () => {
  const output = await sh(`
    quiet docker run -d --name stuck busybox sleep 299; idle resting --log-opt max-size=1m; quiet docker pause resting
    report() { status docker doctor --format '{{range .Findings}}{{.Level}} {{.Code}} {{.Containers}}; {{end}}'; }
    report; freeze stuck; report; docker doctor | grep -c uninterruptible
  `);
  expect(output).toMatchInlineSnapshot(`
    "advice unbounded-log [stuck];
    [exit 0]
    fault stuck-process [stuck]; advice unbounded-log [stuck];
    [exit 1]
    1
    "
  `);
});
