import { expect } from 'vitest';
import { addition, useSandbox } from '../support/sandbox.ts';

const { sh } = useSandbox('redis');

const LIST = `docker ps -a --format '{{.Names}} {{.State}} {{.Label "v"}}' | sort`;
const NEVER_HEALTHY = '--health-cmd false --health-interval 1h';

/** Leaves app as a SIGKILL does while the new container is being checked. */
const KILLED_SWAP = `
  quiet docker network create net; idle app -l v=1 -v /data --network net; docker exec app sh -c 'echo precious >/data/f'
  docker recreate app -l v=2 ${NEVER_HEALTHY} 2>/dev/null & disown
  eventually 'docker ps -f health=starting -q | grep .'; kill -KILL $!`;

/** Hides the random parts of names. */
const masked = (output) => output.replace(/-(old|new)-[\da-z<>]+/g, '-$1-…');

addition('a rollback loses none of the writes that redis acknowledged', async ({ annotate }) => {
  const output = await sh(`
    quiet docker run -d --name db -p 6379:6379 -v /data -w /data redis redis-server --save '3600 1' --protected-mode no
    client() { nsenter -t $SANDBOX_PID -n redis-cli "$@" 2>/dev/null; }
    eventually 'client ping | grep PONG'
    (n=0; until [ -e done ]; do ((++n)); [ "$(client set key$n value)" = OK ] && echo key$n; done >acknowledged) &
    eventually '[ -s acknowledged ]'
    # The new container becomes unhealthy once it has accepted 50 writes itself.
    docker recreate db --health-interval 100ms --health-retries 1 --min-uptime 10s \\
      --health-cmd '! redis-cli info commandstats | grep -E "cmdstat_set:calls=([5-9][0-9]|[0-9]{3,})"' 2>&1 | grep '^container\\|^The old'
    touch done; wait
    echo "lost: $(client keys '*' | grep -cvxFf - acknowledged)"; echo "acknowledged: $(wc -l <acknowledged)"
  `);
  await annotate(output);
  expect(output).toMatch(/^container db is unhealthy.*\nThe old db is back, and running.\nlost: 0\n/);
  expect(Number(/acknowledged: (\d+)/.exec(output)[1])).toBeGreaterThan(50);
});

addition('a second Ctrl-C kills the container that is stopping, and says so', async () => {
  const output = await sh(`
    quiet docker run -d --name app -l v=1 --stop-timeout 100 busybox sh -c 'trap "echo signalled" TERM; while :; do sleep 0.1; done'
    docker recreate app -l v=2 2>said &
    eventually 'docker logs app | grep signalled'; kill -INT $!
    # A second signal within 100 ms would count as an echo of the first.
    sleep 1; kill -INT $!; status wait $!; head -n 1 said; ${LIST}
  `);
  expect(output).toBe(
    '[exit 130]\nWARNING: killing app after a second Ctrl-C. What it has not saved yet is lost.\napp running 1\n',
  );
});

addition('a rollback says so when the old container exits too, and shows its last lines', async () => {
  const output = await sh(`
    quiet docker run -d --init --name app -v /data busybox sh -c '
      [ -e /data/migrated ] && echo "unknown schema" && exit 4; [ "$NEW" ] && touch /data/migrated && exit 3; sleep 300'
    status docker recreate app -e NEW=1 --format '{{.Outcome}}'
  `);
  expect(output).toMatchInlineSnapshot(`
    "container app exited with code 3
    The old app is back, but was not seen to stay up: container app exited with code 4
    Its last lines:
      | unknown schema
    failed
    Error: failed to recreate containers: app
    [exit 1]
    "
  `);
});

addition('prune and rm --all spare an interrupted swap, and --recover repairs it', async () => {
  const output = await sh(`${KILLED_SWAP}
    quiet docker stop app; quiet docker create --name junk busybox
    docker system prune -f --volumes >/dev/null; docker rm --all 2>&1 | cut -d, -f1; docker start --all 2>/dev/null
    docker doctor app --format '{{.Healthy}} {{.Code}}'
    status docker recreate --recover; ${LIST}; docker exec app cat /data/f
  `);
  expect(masked(output)).toMatchInlineSnapshot(`
    "Sparing app, app-old-…, app.berth-lock, with their volumes and networks, because the replacement of app is not finished ("docker recreate --recover" repairs one that was interrupted)
    app is skipped
    app-old-… is skipped
    app.berth-lock is skipped
    false interrupted-swap
    An earlier replacement of app was interrupted. Repairing it.
    It left the old container as app-old-….
    The old app is back, and running.
    app
    [exit 0]
    app running 1
    precious
    "
  `);
});

addition('a version 1 lock is recovered', async () => {
  const output = await sh(`
    idle app -l v=1 -v data:/data --restart always; old=$(docker ps -q --no-trunc)
    new=$(docker create --name app-new-abc123 -l v=2 -v data:/data busybox false)
    plan='{"name":"app","token":"abc123","oldId":"'$old'","wasRunning":true,"wasPaused":false,"restartPolicy":{"Name":"always","MaximumRetryCount":0},"keepsOld":false}'
    scope="$(cat /proc/sys/kernel/random/boot_id) $(readlink /proc/self/ns/pid)"
    holder='{"host":"here","pid":1,"pidScope":"'$scope'","startTime":"another process"}'
    quiet docker create --name app.berth-lock --network none -v data:/data \\
      -l 'berth.swap={"version":1,"plan":'"$plan"',"holder":'"$holder"',"held":["data"]}' busybox never-started
    quiet docker stop app; quiet docker update --restart no app
    docker rename app app-old-abc123\${new:0:10}; docker rename $new app; quiet docker start -a app
    status docker recreate --recover app; ${LIST}; docker inspect -f '{{.HostConfig.RestartPolicy.Name}}' app; docker volume ls -q
  `);
  expect(masked(output)).toMatchInlineSnapshot(`
    "An earlier replacement of app was interrupted. Repairing it.
    It left the old container as app-old-….
    The old app is back, and running.
    app
    [exit 0]
    app running 1
    always
    data
    "
  `);
});

addition.for([
  ['{"version":3}', 'is of version 3, which needs a newer berth'],
  ['{"vers', 'cannot be read'],
])('the lock %s blocks only its own name', async ([label, fault]) => {
  const output = await sh(`
    for name in app other; do quiet docker create --name $name busybox; done
    quiet docker create --name app.berth-lock -l 'berth.swap=${label}' busybox
    docker recreate -l v=2 --all --format '{{.Name}} {{.Outcome}}' 2>said; head -n 1 said | cut -d. -f1,2
    docker doctor app --format '{{.Code}}'
  `);
  expect(output).toBe(
    `app failed\nother recreated\napp cannot be replaced, because the lock app.berth-lock ${fault}\nunreadable-lock\n`,
  );
});

addition('a kept container is not started by its ID either', async () => {
  const output = await sh(`
    idle app --stop-timeout 0; quiet docker recreate app --keep-old -l v=2 --min-uptime 0; quiet docker stop app
    for verb in start restart; do fails_with 'its successor app is running' docker $verb $(docker ps -aq); done
    docker ps --format '{{.Names}}'`);
  expect(output).toBe('<id>\n[exit 1]\n<id>\n[exit 1]\napp\n');
});

addition('a kept container is never started beside its successor, and --rollback returns to it', async () => {
  const output = await sh(`
    idle app -l v=1 --restart unless-stopped; status docker recreate --rollback app
    quiet docker recreate app --keep-old -l v=2 --restart no --min-uptime 0; kept=$(docker ps -af status=exited --format '{{.Names}}')
    docker start --all; docker restart -t 0 --filter label=v; status docker start $kept
    status docker recreate --rollback app --min-uptime 0; ${LIST}; docker inspect -f '{{.HostConfig.RestartPolicy.Name}}' app
  `);
  expect(masked(output)).toMatchInlineSnapshot(`
    "app has no kept container to roll back to: only "recreate --keep-old" keeps one
    Error: failed to recreate containers: app
    [exit 1]
    app-old-… is skipped, because it was kept by --keep-old
    app-old-… is skipped, because it was kept by --keep-old
    app
    app-old-… is not started, because its successor app is running and may use the same volumes. Stop that first, or use "docker recreate --rollback app"
    Error: failed to start containers: app-old-…
    [exit 1]
    app
    [exit 0]
    app running 1
    unless-stopped
    "
  `);
});

addition('--backup saves what the old container wrote as it stopped, and prints commands that restore it', async () => {
  const output = await sh(`
    mkdir bound; quiet docker run -d --name app -v data:/data -v frozen:/frozen:ro -v $PWD/bound:/bound busybox sh -c '
      [ "$NEW" ] && echo migrated >/data/f && exit 1; cat /data/f; trap "[ -e /data/f ] || echo saved >/data/f; exit" TERM; while :; do sleep 0.1; done'
    docker recreate app -e NEW=1 --backup 'my backups' 2>said; stat -c %a 'my backups'/*; sed -E 's/-[0-9]{8}T[^.]*/-…/' said
    grep '^  docker ' said | sh >/dev/null; docker exec app cat /data/f
    quiet docker recreate app --force --min-uptime 0 --backup 'my backups'; ls 'my backups' | wc -l
  `);
  expect(output).toMatchInlineSnapshot(`
    "600
    WARNING: the bind mounts of app are not saved: <root>/home/bound (at /bound)
    The volume data of app is saved as <root>/home/my backups/app-data-….tar.
    container app exited with code 1
    The old app is back, and running.
    Its volumes still hold what the new container wrote. To put the saved files back:
      docker stop app
      docker volume import --force data '<root>/home/my backups/app-data-….tar'
      docker start app
    That leaves in place the files that were created since. For an exact copy, import into a new volume and mount that.
    Error: failed to recreate containers: app
    saved
    2
    "
  `);
});

addition('the old container is started again when the backup cannot be written', async () => {
  const output = await sh(`
    idle app -l v=1 -v data:/data; quiet docker exec app dd if=/dev/urandom of=/data/big bs=1M count=1; mkdir full
    unshare --mount sh -c 'mount -t tmpfs -o size=64k none full; docker recreate app -l v=2 --backup full; echo "[exit $?]"; ls -A full'
    ${LIST}; status docker recreate app --backup ''
  `);
  expect(output.replace(/app-data-\S+/, 'app-data-…')).toMatchInlineSnapshot(`
    "the volume data could not be saved: write <root>/home/full/app-data-… no space left on device
    The old app is back, and running.
    Error: failed to recreate containers: app
    [exit 1]
    app running 1
    --backup is empty; is a shell variable unset?
    [exit 1]
    "
  `);
});

addition('--min-uptime catches a crash after the first healthy check', async () => {
  const output = await sh(`
    idle app -l v=1
    docker run -d --replace --wait --min-uptime 10s --name app --health-cmd true --health-interval 100ms busybox sh -c 'sleep 4; exit 9' 2>&1 >/dev/null
    ${LIST}
  `);
  expect(output).toBe('container app exited with code 9\nThe old app is back, and running.\napp running 1\n');
});
