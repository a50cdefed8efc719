import { expect } from 'vitest';
import { callEngine } from '../support/engine-relay.ts';
import { NETWORKS } from '../support/run-flags.ts';
import { addition, useSandbox } from '../support/sandbox.ts';

const { sh, get, env } = useSandbox();

addition('a running container keeps its networks, addresses and data through a change', async () => {
  const output = await sh(`
    quiet eval '${NETWORKS}'
    idle app -e A=1 -e B=2 -v /data --network name=one,ip=10.9.0.7,alias=shop --network name=two,mac-address=02:00:00:00:00:09
    docker exec app sh -c 'echo precious >/data/f; touch /note'
    docker recreate app -e A=3 --unset env=B -v /data
    docker exec app sh -c 'cat /data/f; echo "$A [$B]"'
    docker inspect -f '{{with .NetworkSettings.Networks}}{{.one.IPAddress}} {{.one.Aliases}} {{.two.MacAddress}}{{end}}' app
  `);
  expect(output).toMatchInlineSnapshot(`
    "WARNING: app has 1 file outside its volumes that the new container will not have: /note
    app
    precious
    3 []
    10.9.0.7 [shop] 02:00:00:00:00:09
    "
  `);
});

addition('a second network is kept on an API that creates a container with only one', async () => {
  const output = await sh(`
    quiet docker network create one; quiet docker network create two
    quiet docker create --name app --network one busybox; docker network connect --alias shop two app
    DOCKER_API_VERSION=1.41 docker recreate --force app
    docker inspect -f '{{range $name, $_ := .NetworkSettings.Networks}}{{$name}} {{end}}{{index .NetworkSettings.Networks.two.Aliases 0}}' app
  `);
  expect(output).toBe('app\none two shop\n');
});

addition('what no flag can say is kept', async () => {
  const Mounts = [{ Type: 'tmpfs', Target: '/t', TmpfsOptions: { Options: [['exec']] } }];
  const kept = {
    Entrypoint: ['sh', '-c'],
    Healthcheck: { Test: ['CMD', 'true'] },
    HostConfig: { MaskedPaths: ['/proc/kcore'], Mounts },
  };
  await callEngine(env().DOCKER_HOST, 'POST', '/containers/create?name=app', { Image: 'busybox', ...kept });
  expect(await sh('docker recreate app --tmpfs /other --health-retries 2')).toBe('app\n');
  const { Config, HostConfig } = await get('/containers/app/json');
  expect({ ...Config, HostConfig }).toMatchObject(kept);
  expect([HostConfig.Tmpfs, Config.Healthcheck.Retries]).toEqual([{ '/other': '' }, 2]);
});

addition("--pull always --all upgrades what has a newer image, with that image's defaults", async () => {
  const output = await sh(`
    image=127.0.0.1:5000/app$RANDOM
    publish() { quiet docker create --name draft busybox; quiet docker commit -c "ENV VERSION=$1" draft $image; quiet docker rm draft; quiet docker push $image; }
    publish 1; quiet docker create --name app -e MINE=1 $image; old=$(docker inspect -f '{{.Image}}' app); publish 2; docker tag $old $image
    quiet docker create --name current busybox
    docker recreate --pull always --all --dry-run | sed "s|$image|app|"
    docker recreate --pull always --all --keep-old 2>&1 | sed -E 's/-old-.*/-old-…/'
    docker inspect -f '{{.Config.Env}}' app
    docker recreate --pull always --all 2>/dev/null
  `);
  expect(output).toMatchInlineSnapshot(`
    "app would be recreated
      - image app (<id>)
      + image app (to be pulled)
    current is up to date: neither its image nor its settings would change
    The old app is kept as app-old-…
    app
    current is up to date: neither its image nor its settings would change
    current
    [MINE=1 PATH=/bin VERSION=2]
    app
    current
    "
  `);
});

addition('one that fails is rolled back, and the next is still done', async () => {
  const output = await sh(`
    quiet docker run -d --init --name picky busybox sh -c '[ -z "$BAD" ] || { echo FATAL bad setting; exit 1; }; sleep 300'
    quiet docker create --name easy busybox; id=$(docker ps -q)
    status docker recreate -e BAD=1 picky easy; [ "$(docker ps -q)" = $id ] && echo 'the same one runs'
  `);
  expect(output).toMatchInlineSnapshot(`
    "container picky exited with code 1
    Its last lines:
      | FATAL bad setting
    The old picky is back, and running.
    easy
    Error: failed to recreate containers: picky
    [exit 1]
    the same one runs
    "
  `);
});

addition('--keep-old leaves the old container stopped, with no restart policy', async () => {
  const output = await sh(`
    idle app --restart unless-stopped --health-cmd true --health-interval 100ms; id=$(docker ps -q); quiet docker recreate --keep-old --force app
    docker inspect -f '{{.State.Status}} {{.HostConfig.RestartPolicy.Name}}' app $id
  `);
  expect(output).toBe('running unless-stopped\nexited no\n');
});

addition('--dry-run shows the changes and the files, but no value that was not typed', async () => {
  const output = await sh(`
    docker run --name app -e SECRET=old -p 8080:80 busybox touch /notes; id=$(docker ps -aq); echo SECRET=new >vars
    docker recreate --dry-run app -p 9090:80 -e A=1 --env-file vars --unset memory; [ "$(docker ps -aq)" = $id ] && echo untouched
  `);
  expect(output).toMatchInlineSnapshot(`
    "WARNING: app has no --memory of its own to unset
    app would be recreated
      - --env SECRET=…
      + --env SECRET=…
      + --env A=1
      - --publish 8080:80
      + --publish 9090:80
      Files outside its volumes, which would not carry over:
        /notes
    untouched
    "
  `);
});

addition('a swarm task is refused by name, and passed over in a selection', async () => {
  const output = await sh(`
    quiet docker create --name task -l com.docker.swarm.task.id=1 busybox
    status docker recreate --force task; status docker recreate --force --all
  `);
  expect(output).toMatchInlineSnapshot(`
    "task is a swarm task; change it with "docker service update"
    Error: failed to recreate containers: task
    [exit 1]
    [exit 0]
    "
  `);
});
