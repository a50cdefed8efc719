import { expect } from 'vitest';
import { dropIn, useSandbox } from '../support/sandbox.ts';

const { sh } = useSandbox();

dropIn('networks', async () => {
  const output = await sh(String.raw`
    docker network create --subnet 10.9.0.0/24 --gateway 10.9.0.9 --label a=b net; idle one
    docker network connect --alias web --ip 10.9.0.7 net one
    docker network ls --format 'table {{.Name}}\t{{.Labels}}'; docker network inspect -f '{{.IPAM.Config}} {{range .Containers}}{{.IPv4Address}}{{end}}' net
    fails docker network rm net; docker network disconnect net one; docker network rm net; docker network rm -f net
    quiet docker network create unused; docker network prune -f; fails docker network create --gateway 10.0.0.1 bad
  `);
  expect(output).toMatchInlineSnapshot(`
    "<id>
    NAME      LABELS
    bridge
    host
    net       a=b
    none
    [{10.9.0.0/24  10.9.0.9 map[]}] 10.9.0.7/24
    [exit 1]
    net
    Deleted Networks:
    unused

    [exit 1]
    "
  `);
});

dropIn('volumes', async () => {
  const output = await sh(`
    docker volume create --label a=b named; docker volume create; docker volume ls -f label=a
    docker volume inspect -f '{{.Labels}} {{.Driver}}' named; status docker volume update named
    docker volume prune -f; status docker volume rm named none
  `);
  expect(output).toMatchInlineSnapshot(`
    "named
    <id>
    DRIVER    VOLUME NAME
    local     named
    map[a:b] local
    can only update cluster volumes
    [exit 1]
    Deleted Volumes:
    <id>

    Total reclaimed space: 0B
    named
    Error response from daemon: get none: no such volume
    [exit 1]
    "
  `);
});

dropIn('prunes ask first, and df adds up', async () => {
  const output = await sh(`
    quiet docker create --name old -v /anonymous busybox
    docker system df --format '{{.Type}} {{.TotalCount}} {{.Active}}'; docker system df -v | grep -c usage
    echo n | docker container prune; docker ps -aq; echo y | docker container prune
    echo y | docker system prune --volumes
  `);
  expect(output).toMatchInlineSnapshot(`
    "Images 1 1
    Containers 1 0
    Local Volumes 1 1
    Build Cache 0 0
    4
    WARNING! This will remove all stopped containers.
    Are you sure you want to continue? [y/N] <id>
    WARNING! This will remove all stopped containers.
    Are you sure you want to continue? [y/N] Deleted Containers:
    <id>

    Total reclaimed space: 0B
    WARNING! This will remove:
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

dropIn('contexts choose the engine, and travel in archives', async () => {
  const output = await sh(`
    engine=$DOCKER_HOST; unset DOCKER_HOST; idle_on() { quiet docker -c $1 run -d --name one busybox sleep 300; }
    fails docker context create one --docker host=$engine; idle_on one; fails docker context use one; docker context show; docker ps -q
    fails docker context update one --description mine; fails docker context export one; fails docker context import two one.dockercontext
    docker context ls --format '{{.Name}} {{.Current}} {{.Description}}'; docker context inspect -f '{{.Endpoints.docker.Host}}' two
    DOCKER_CONTEXT=none fails docker ps; fails docker context rm one two; cat $DOCKER_CONFIG/contexts/meta/*/meta.json
  `);
  expect(output).toMatchInlineSnapshot(`
    "one
    [exit 0]
    one
    [exit 0]
    one
    <id>
    one
    [exit 0]
    [exit 0]
    two
    [exit 0]
    default false Current DOCKER_HOST based configuration
    one true mine
    two false mine
    <engine>
    [exit 1]
    two
    [exit 1]
    {"Name":"one","Metadata":{"Description":"mine"},"Endpoints":{"docker":{"Host":"<engine>","SkipTLSVerify":false}}}"
  `);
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

dropIn('plugins get the command line as it was typed', async () => {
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

dropIn('the real compose and buildx work', async () => {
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

dropIn('completion offers live names', async () => {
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
