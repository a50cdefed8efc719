import { expect } from 'vitest';
import { addition, useSandbox } from '../support/sandbox.ts';

const { sh } = useSandbox();

addition.for([
  ['run -d --replace --name app 127.0.0.1:5000/none', 125, 'running 1'],
  ['run -d --replace --name app -p 8080:80 busybox nope', 127, 'running 1'],
  ['run --rm --replace --name app busybox nope', 127, 'running 1'],
  ['run -d --replace --wait --name app --health-cmd false --health-interval 100ms busybox sleep 300', 1, 'running 1'],
  ['run --replace busybox', 125, 'running 1'],
  ['run -d --init --replace --name app -l v=2 -p 8080:80 busybox sleep 300', 0, 'running 2'],
  ['create --replace --name app -l v=2 busybox', 0, 'created 2'],
])('%s exits %i, and leaves one container and the volume', async ([command, exitCode, left]) => {
  const output = await sh(`
    idle app -l v=1 -p 8080:80 -v /data; fails docker ${command} | grep -v '^[0-9a-f]*$'
    docker ps -a --format '{{.Names}} {{.State}} {{.Label "v"}}'; docker volume ls -q
  `);
  expect(output).toBe(`[exit ${exitCode}]\napp ${left}\n<id>\n`);
});

addition('--replace puts the old container back on Ctrl-C', async () => {
  const output = await sh(`
    idle app -l v=1
    docker run -d --replace --wait --name app --health-cmd false --health-interval 1h busybox sleep 300 >id &
    eventually 'docker ps -f health=starting -q | grep .'; kill -INT $!; status wait $!
    docker ps -a --format '{{.Names}} {{.State}} {{.Label "v"}}'
  `);
  expect(output).toMatchInlineSnapshot(`
    "The old app is back, and running.
    [exit 130]
    app running 1
    "
  `);
});

addition('--replace takes only an exact name, and keeps the volumes of a --rm container', async () => {
  const output = await sh(`
    idle app --rm -v /data; prefix=$(docker ps -q)
    quiet docker create --replace --name $prefix busybox; state app
    docker run --replace --name app busybox echo new; docker volume ls -q | wc -l
  `);
  expect(output).toMatchInlineSnapshot(`
    "/app running
    new
    1
    "
  `);
});

const NEVER_HEALTHY = '--health-cmd false --health-interval 1h';

addition.for([
  ['this machine', ''],
  ['another machine', 'unshare --pid --fork --mount-proc'],
])('a second swap is refused while one from %s is under way', async ([, elsewhere]) => {
  const output = await sh(`
    idle app -l v=1
    ${elsewhere} docker run -d --replace --wait --name app ${NEVER_HEALTHY} busybox sleep 300 >first 2>&1 &
    eventually 'docker ps -f health=starting -q | grep .'
    docker create --replace --name app busybox 2>&1 | sed -E '1!d; s/\\(process.*\\)/(…)/'
    docker doctor --format '{{.Healthy}}'
    quiet docker kill app; wait; docker ps -a --format '{{.Names}} {{.State}} {{.Label "v"}}'
  `);
  expect(output).toMatchInlineSnapshot(`
    "another command is already replacing app (…); try again when it has finished
    true
    app running 1
    "
  `);
});

addition('the lock of a swap that died on another machine is taken over once it has stayed silent', async () => {
  const output = await sh(`
    idle app -l v=1
    unshare --pid --fork --mount-proc --kill-child docker run -d --replace --wait --name app ${NEVER_HEALTHY} busybox sleep 300 >id &
    disown; eventually 'docker ps -f health=starting -q | grep .'; kill -KILL $!
    docker recreate app 2>&1 | sed -E 's/-old-[a-z0-9]+/-old-…/'; docker ps -a --format '{{.Names}} {{.State}} {{.Label "v"}}'
  `);
  expect(output).toMatchInlineSnapshot(`
    "An earlier replacement of app was interrupted. Repairing it first.
    It left the old container as app-old-….
    The old app is back, and running.
    app is up to date: neither its image nor its settings would change
    app
    app running 1
    "
  `);
});

addition('a replacement with no health check must stay up, and its rollback explains itself', async () => {
  const output = await sh(`
    idle app -l v=1
    for flags in '' --rm; do
      status docker run -d $flags --replace --wait --cidfile cid --name app busybox sh -c 'echo FATAL >&2; sleep 1; exit 127'
    done
    ls; docker ps -a --format '{{.Names}} {{.State}} {{.Label "v"}}'
  `);
  expect(
    output.replace('was removed', 'exited with code 127').replace('app exited with code 127.\n', ''),
  ).toMatchInlineSnapshot(`
    "<id>
    container app exited with code 127
    Code 127 means that a command was not found.
    Its last lines:
      | FATAL
    The old app is back, and running.
    [exit 1]
    <id>
    container app exited with code 127
    Code 127 means that a command was not found.
    Its last lines:
      | FATAL
    The old app is back, and running.
    [exit 1]
    app running 1
    "
  `);
});

addition('a crash that a restart policy hides is still a failure', async () => {
  const output = await sh(`
    idle app -l v=1
    fails docker run -d --replace --wait --restart always --name app busybox sh -c '[ -e /once ] && exec sleep 300; touch /once; sleep 0.5'
    docker ps -a --format '{{.Names}} {{.State}} {{.Label "v"}}'
  `);
  expect(output).toBe('<id>\n[exit 1]\napp running 1\n');
});

addition('a --rm container comes back as a copy, with its data, when the new one fails', async () => {
  const output = await sh(`
    idle app --rm -l v=1 -v /data; docker exec app sh -c 'echo precious >/data/f'
    docker run -d --rm --replace --name app --volumes-from app busybox nope 2>&1 | tail -n 1
    docker ps -a --format '{{.Names}} {{.State}} {{.Label "v"}}'; docker exec app cat /data/f
  `);
  expect(output).toMatchInlineSnapshot(`
    "The old app had --rm, so stopping it removed it. A copy with its settings and volumes is back, and running.
    app running 1
    precious
    "
  `);
});

addition("a new container's --rm does not take the volumes that it borrowed from the old one", async () => {
  const output = await sh(`
    idle app -v /data; docker exec app sh -c 'echo precious >/data/f'
    docker run --rm --replace --name app --volumes-from app busybox sh -c 'sleep 2; cat /data/f'
    docker run --rm -v $(docker volume ls -q):/data busybox cat /data/f
  `);
  expect(output).toBe('precious\nprecious\n');
});

addition('--replace says which data the new container does not get', async () => {
  const output = await sh(`
    idle app -v /data -v /empty -v /moved; docker exec app touch /data/f /moved/f
    moved=$(docker inspect -f '{{range .Mounts}}{{if eq .Destination "/moved"}}{{.Name}}{{end}}{{end}}' app)
    docker create --replace --name app -v /data -v /empty -v $moved:/elsewhere busybox
  `);
  expect(output).toMatchInlineSnapshot(`
    "WARNING: the new app starts with an empty anonymous volume at /data. The old data stays in the volume <id>. "docker recreate" changes a container and keeps its volumes.
    <id>
    "
  `);
});

addition('dependents are mended, and one that borrows volumes is named with a command that moves it', async () => {
  const output = await sh(`
    idle db -v /data --ipc shareable; idle web --link db:store; idle side --network container:db --ipc container:db
    idle backup --volumes-from db; idle other
    docker run -d --replace --name db busybox nope 2>&1 | grep 'mend' | sort
    docker run -d --init --replace --name db --ipc shareable -v /data busybox sleep 300 2>&1 >/dev/null | sort | tee said
    sed -n 's/.*: docker/docker/p' said | sh 2>&1 && docker exec web grep -c store /etc/hosts
  `);
  expect(output).toBe(`side was restarted to mend its --network container:db and --ipc container:db.
web was restarted to mend its --link db:store.
WARNING: backup is still tied to the old db. To tie it to the new one: docker recreate --force --volumes-from db backup
side was recreated to mend its --network container:db and --ipc container:db.
web was recreated to mend its --link db:store.
backup
1
`);
});

addition('a container whose image is gone can be replaced', async () => {
  const output = await sh(`
    echo x >f; tar c f | quiet docker import - gone; quiet docker create --name app gone none; quiet docker rmi -f $(docker images -q gone)
    docker create --replace --name app busybox; docker ps -a --format '{{.Names}} {{.Image}}'
  `);
  expect(output).toBe('<id>\napp busybox\n');
});

addition('--wait shows the health status on a terminal', async () => {
  const output = await sh(
    `terminal 'docker run -d --wait --wait-timeout 4 --name app ${NEVER_HEALTHY} busybox sleep 300'`,
  );
  expect(output).toContain('Waiting for app to be healthy (health: starting)');
});
