import { expect } from 'vitest';
import { dropIn, useSandbox } from '../support/sandbox.ts';

const { sh } = useSandbox();

const NETWORK = 'quiet docker network create --subnet 10.9.0.0/24 --gateway 10.9.0.9 --label a=b net';
const CONNECTED = `${NETWORK}; idle one; docker network connect --alias web --ip 10.9.0.7 net one`;

dropIn('a network keeps its subnet, gateway and labels', async () => {
  const output = await sh(`${NETWORK}; docker network inspect -f '{{.IPAM.Config}} {{.Labels}}' net`);
  expect(output).toBe('[{10.9.0.0/24  10.9.0.9 map[]}] map[a:b]\n');
});

dropIn('networks are listed by name', async () => {
  const output = await sh(String.raw`${NETWORK}; docker network ls --format 'table {{.Name}}\t{{.Labels}}'`);
  expect(output).toBe('NAME      LABELS\nbridge\nhost\nnet       a=b\nnone\n');
});

dropIn('a container is connected at the address that it asks for', async () => {
  const output = await sh(`${CONNECTED}; docker network inspect -f '{{range .Containers}}{{.IPv4Address}}{{end}}' net`);
  expect(output).toBe('10.9.0.7/24\n');
});

dropIn('a network can be removed only once its containers are disconnected', async () => {
  const output = await sh(
    `${CONNECTED}; fails_with 'has active endpoints' docker network rm net; docker network disconnect net one; docker network rm net`,
  );
  expect(output).toBe('[exit 1]\nnet\n');
});

dropIn('network rm -f succeeds for a missing network', async () => {
  expect(await sh('status docker network rm -f net')).toBe('[exit 0]\n');
});

dropIn('network prune names what it removes', async () => {
  expect(await sh('docker network create unused; docker network prune -f')).toBe('<id>\nDeleted Networks:\nunused\n\n');
});

dropIn('network create refuses --gateway without --subnet', async () => {
  expect(await sh("fails_with 'corresponding subnet' docker network create --gateway 10.0.0.1 bad")).toBe('[exit 1]\n');
});

const VOLUMES = 'quiet docker volume create --label a=b named; quiet docker volume create';

dropIn('a volume keeps its labels', async () => {
  const output = await sh(
    `docker volume create --label a=b named; docker volume inspect -f '{{.Labels}} {{.Driver}}' named`,
  );
  expect(output).toBe('named\nmap[a:b] local\n');
});

dropIn('volumes are filtered by label', async () => {
  expect(await sh(`${VOLUMES}; docker volume ls -f label=a`)).toBe('DRIVER    VOLUME NAME\nlocal     named\n');
});

dropIn('a local volume cannot be updated', async () => {
  expect(await sh(`${VOLUMES}; status docker volume update named`)).toBe('can only update cluster volumes\n[exit 1]\n');
});

dropIn('volume prune keeps named volumes', async () => {
  expect(await sh(`${VOLUMES}; docker volume prune -f`)).toBe('Deleted Volumes:\n<id>\n\nTotal reclaimed space: 0B\n');
});

dropIn('volume rm reports a missing volume, and removes the others', async () => {
  const output = await sh(`${VOLUMES}; status docker volume rm named none`);
  expect(output).toBe('named\nError response from daemon: get none: no such volume\n[exit 1]\n');
});

const STOPPED = 'quiet docker create --name old -v /anonymous busybox';
const QUESTION = 'WARNING! This will remove all stopped containers.\nAre you sure you want to continue? [y/N] ';

dropIn('system df counts all objects and the active ones', async () => {
  const output = await sh(`${STOPPED}; docker system df --format '{{.Type}} {{.TotalCount}} {{.Active}}'`);
  expect(output).toBe('Images 1 1\nContainers 1 0\nLocal Volumes 1 1\nBuild Cache 0 0\n');
});

dropIn('system df -v has a section for each kind of object', async () => {
  expect(await sh('docker system df -v | grep -c usage')).toBe('4\n');
});

dropIn('a prune removes nothing when the answer is "n"', async () => {
  expect(await sh(`${STOPPED}; echo n | docker container prune; docker ps -aq`)).toBe(`${QUESTION}<id>\n`);
});

dropIn('a prune proceeds when the answer is "y"', async () => {
  const output = await sh(`${STOPPED}; echo y | docker container prune`);
  expect(output).toBe(`${QUESTION}Deleted Containers:\n<id>\n\nTotal reclaimed space: 0B\n`);
});

dropIn('system prune --volumes says what it will remove', async () => {
  expect(await sh('quiet docker volume create; echo y | docker system prune --volumes')).toMatchInlineSnapshot(`
    "WARNING! This will remove:
      - all stopped containers
      - all networks not used by at least one container
      - all anonymous volumes not used by at least one container
      - all dangling images
      - unused build cache

    Are you sure you want to continue? [y/N] Deleted Volumes:
    <id>

    Total reclaimed space: 0B
    "
  `);
});

const CONTEXT = 'quiet docker context create one --docker host=$DOCKER_HOST; unset DOCKER_HOST';

dropIn('the current context chooses the engine', async () => {
  const output = await sh(
    `idle web; ${CONTEXT}; quiet docker context use one; [ $(docker context show) = one ] && docker ps --format '{{.Names}}'`,
  );
  expect(output).toBe('web\n');
});

dropIn('a missing context is an error', async () => {
  expect(await sh(`${CONTEXT}; fails_with 'context not found' docker --context none ps`)).toBe('[exit 1]\n');
});

dropIn('a context can be exported and imported again', async () => {
  const output = await sh(`
    ${CONTEXT}; quiet docker context update one --description mine
    quiet docker context export one; quiet docker context import two one.dockercontext
    docker context ls --format '{{.Name}} {{.Description}} {{.DockerEndpoint}}' | tail -n 1`);
  expect(output).toBe('two mine <engine>\n');
});

dropIn('context rm refuses to remove the current context', async () => {
  const output = await sh(
    `${CONTEXT}; quiet docker context use one; fails_with 'is in use' docker context rm one; cat $DOCKER_CONFIG/contexts/meta/*/meta.json`,
  );
  expect(output).toBe(
    '[exit 1]\n{"Name":"one","Metadata":{},"Endpoints":{"docker":{"Host":"<engine>","SkipTLSVerify":false}}}',
  );
});

dropIn('ssh:// hosts go through ssh, with the host after "--"', async () => {
  const output = await sh(String.raw`
    printf '#!/bin/sh\necho "$*" >>~/ssh.log\nDOCKER_HOST=%s exec docker system dial-stdio\n' $DOCKER_HOST >../bin/ssh; chmod +x ../bin/ssh
    printf abc | docker -H ssh://me@box.test:2222 run --rm -i busybox wc -c
    grep -o -e '-l me' -e '-p 2222' -e '-- box.test docker system dial-stdio' ssh.log | sort -u
  `);
  expect(output).toMatchInlineSnapshot(`
    "3
    -- box.test docker system dial-stdio
    -l me
    -p 2222
    "
  `);
});

dropIn('a CLI plugin receives the command line as it was typed', async () => {
  const output = await sh(String.raw`
    mkdir -p $DOCKER_CONFIG/cli-plugins; plugin=$DOCKER_CONFIG/cli-plugins/docker-hello
    echo '#!/bin/sh
    [ "$1" = docker-cli-plugin-metadata ] && exec echo "{\"SchemaVersion\":\"0.1.0\",\"Vendor\":\"v\",\"ShortDescription\":\"Greets\"}"
    echo "$* $BUILDX_BUILDER"; exit 5' >$plugin; chmod +x $plugin; cp $plugin $DOCKER_CONFIG/cli-plugins/docker-buildx
    status docker -l warn hello -x; status docker image build -t a .; docker --help | grep 'hello\*'
  `);
  expect(output).toMatchInlineSnapshot(`
    "-l warn hello -x
    [exit 5]
    buildx build -t a . default
    [exit 5]
      hello*      Greets
    "
  `);
});

dropIn('the real compose and buildx plugins work', async () => {
  const output = await sh(String.raw`
    mkdir $DOCKER_CONFIG; ln -s $SANDBOX_PLUGINS $DOCKER_CONFIG/cli-plugins
    printf 'FROM busybox\nRUN --mount=type=tmpfs,target=/t echo kit >/k\n' >Dockerfile; quiet docker build -t kit .
    printf 'services:\n  app:\n    image: kit\n    init: true\n    command: sleep 300\n' >compose.yml
    quiet docker compose -p demo up -d; status docker compose -p demo exec -T app sh -c 'cat /k; exit 3'; quiet docker compose -p demo down; docker ps -aq
  `);
  expect(output).toMatchInlineSnapshot(`
    "kit
    [exit 3]
    "
  `);
});

dropIn('completion offers the names of objects on the engine', async () => {
  const output = await sh(`
    idle web; quiet docker create --name asleep busybox; quiet docker volume create data
    for line in stop start rm 'rm -f' run 'volume rm' 'network connect' 'run --restart' 'run --pid container:x --pull'; do
      echo "$line:" $(docker __completeNoDesc $line '' 2>/dev/null | sort)
    done
  `);
  expect(output).toMatchInlineSnapshot(`
    "stop: :4 web
    start: :4 asleep
    rm: :4 asleep
    rm -f: :4 asleep web
    run: :4 busybox:latest
    volume rm: :4 data
    network connect: :4 bridge host none
    run --restart: :4 always no on-failure unless-stopped
    run --pid container:x --pull: :4 always missing never
    "
  `);
});

dropIn('checkpoints need an experimental engine', async () => {
  const output = await sh(`
    status docker checkpoint ls one
  `);
  expect(output).toMatchInlineSnapshot(`
    "docker checkpoint ls is only supported on a Docker daemon with experimental features enabled
    [exit 1]
    "
  `);
});
