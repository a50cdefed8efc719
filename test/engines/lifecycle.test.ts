import { expect } from 'vitest';
import { addition, dropIn, useSandbox } from '../support/sandbox.ts';

const { sh } = useSandbox();

dropIn('start, stop, kill, wait and rm report in argument order and go on past a failure', async () => {
  const output = await sh(`
    for name in aa bb; do quiet docker create --init --name $name busybox sleep 300; done
    status docker start aa none bb
    quiet docker run -d --name deaf busybox sleep 300
    status docker stop -t 1 deaf none aa
    docker kill -s INT bb
    status docker wait deaf aa none bb
    status docker rm aa none /bb
    status docker rm -f none
  `);
  expect(output).toMatchInlineSnapshot(`
    "aa
    Error response from daemon: No such container: none
    bb
    Error: failed to start containers: none
    [exit 1]
    deaf
    aa
    Error response from daemon: No such container: none
    [exit 1]
    bb
    137
    143
    130
    Error response from daemon: No such container: none
    [exit 1]
    aa
    /bb
    Error response from daemon: No such container: none
    [exit 1]
    Error response from daemon: No such container: none
    [exit 0]
    "
  `);
});

dropIn('start -ai feeds stdin and exits as the container does', async () => {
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

dropIn('restart, pause, unpause, rename and update change a running container', async () => {
  const output = await sh(`
    idle one
    docker restart one; docker pause one; state one; docker unpause one; docker rename one two
    docker update --cpus 0.5 --restart always two
    docker inspect -f '{{.State.Status}} {{.HostConfig.NanoCpus}} {{.HostConfig.RestartPolicy.Name}}' two
    status docker update two
  `);
  expect(output).toMatchInlineSnapshot(`
    "one
    one
    /one paused
    one
    two
    running 500000000 always
    you must provide one or more flags when using this command
    [exit 1]
    "
  `);
});

dropIn('exec carries stdin, the user, variables and the exit code', async () => {
  const output = await sh(`
    idle one; echo F=1 >vars
    printf abc | status docker exec -i -u nobody -w /tmp -e K=v --env-file vars one sh -c 'wc -c; id -u; pwd; echo $K$F; exit 41'
    sleep 2 | terminal 'docker exec -it one stty size'
    docker exec -d one touch /done; eventually 'docker exec one ls /done'
    status docker exec none true
  `);
  expect(output).toMatchInlineSnapshot(`
    "3
    65534
    /tmp
    v1
    [exit 41]
    30 100
    Error response from daemon: No such container: none
    [exit 1]
    "
  `);
});

dropIn('attach joins a running container, and refuses a stopped one', async () => {
  const output = await sh(`
    quiet docker run -di --name one busybox sh -c 'read a; echo "got $a"; exit 6'
    # The engine ends the output of such an attach when its stdin ends, so stdin stays open until the exit.
    (echo hi; quiet docker wait one) | status docker attach one
    status docker attach one
  `);
  expect(output).toMatchInlineSnapshot(`
    "got hi
    [exit 6]
    You cannot attach to a stopped container, start it first
    [exit 1]
    "
  `);
});

dropIn('port, top, diff and stats describe a container', async () => {
  const output = await sh(`
    quiet docker run -d --name one -p 127.0.0.1:8080:80 -m 64m busybox sh -c 'rm /bin/yes; exec sleep 300'
    eventually 'docker top one -o pid,comm | grep sleep'
    docker port one; docker port one 80; status docker port one 81
    docker top one -o pid,comm | awk '{print $2}'; docker diff one | sort
    docker stats --no-stream --format '{{.Name}} {{.PIDs}} {{index (split .MemUsage "/") 1}}'
    docker stats --format '{{.Name}}' >live & idle two; eventually 'grep two live'
  `);
  expect(output).toMatchInlineSnapshot(`
    "80/tcp -> 127.0.0.1:8080
    127.0.0.1:8080
    Error: No public port '81' published for one
    [exit 1]
    COMMAND
    sleep
    C /bin
    D /bin/yes
    one 1  64MiB
    "
  `);
});

dropIn('ps prints tables, with wide characters and port ranges', async () => {
  const output = await sh(String.raw`
    idle web -p 127.0.0.1:9000-9002:9000-9002 -p 127.0.0.1:8080:80 --expose 53/udp -l tier=front
    quiet docker create --name 'wide' busybox echo 日本語の長いコマンドです
    docker ps -a --format 'table {{.Names}}\t{{.Command}}\t{{.Label "tier"}}\t{{.Ports}}'
    docker ps -a -f status=created --format '{{upper .Names | printf "%-6s|"}}{{.Size}}' | cut -d' ' -f1-3
    mkdir $DOCKER_CONFIG; echo '{"psFormat":"{{.Names}}!"}' >$DOCKER_CONFIG/config.json
    docker ps; docker ps -q; fails docker ps --format '{{.Nope}}'
    TZ=Asia/Tokyo docker ps --format '{{.CreatedAt}}' | cut -d' ' -f3-
  `);
  expect(output).toMatchInlineSnapshot(`
    "NAMES     COMMAND                  tier      PORTS
    wide      "echo 日本語の長いコ…"
    web       "sleep 300"              front     53/udp, 127.0.0.1:9000-9002->9000-9002/tcp, 127.0.0.1:8080->80/tcp
    WIDE  |0B
    web!
    <id>
    [exit 1]
    +0900 JST
    "
  `);
});

dropIn('inspect knows both spellings of a field, and keeps 64-bit integers', async () => {
  const output = await sh(String.raw`
    idle web -p 127.0.0.1:8080:80 -l 2=b -l 'h=<&>' --ulimit core=9223372036854775807
    for format in '{{.ID}} {{.HostConfig.RestartPolicy}} {{.HostConfig.Ulimits}}' '{{.Id}} {{.HostConfig.RestartPolicy}}' '{{json .Config.Labels}}' \
      '{{.NetworkSettings.Ports}}' '{{index .NetworkSettings.Ports "80/tcp"}}' '{{.Config.Labels.none}}'; do
      docker inspect -f "$format" web
    done
    docker container inspect web | grep Hard; docker inspect -f '{{.Name}}' bridge
    status docker inspect nope; fails docker inspect -f '{{' web
  `);
  expect(output).toMatchInlineSnapshot(`
    "<id> {no 0} [core=9223372036854775807:9223372036854775807]
    <id> map[MaximumRetryCount:0 Name:no]
    {"2":"b","h":"<&>"}
    map[80/tcp:[{127.0.0.1 8080}]]
    [map[HostIp:127.0.0.1 HostPort:8080]]
    <no value>
                        "Hard": 9223372036854775807,
    bridge
    []
    Error: No such object: nope
    [exit 1]
    [exit 64]
    "
  `);
});

dropIn('version, info and events speak of the engine', async () => {
  const output = await sh(String.raw`
    docker version -f '{{.Client.Version}} {{.Server.Os}}'; docker -v | cut -d, -f1
    docker info -f '{{.Containers}} {{.Swarm.LocalNodeState}}'; docker info 2>/dev/null | grep -A2 '^Server'
    start=$(date +%s.%N); quiet docker create --name one busybox
    docker events --since $start --until $(date +%s.%N) -f type=container
    (printf 'GET /_ping HTTP/1.0\r\n\r\n'; sleep 1) | docker system dial-stdio | tail -n 1
  `);
  expect(output).toMatchInlineSnapshot(`
    "28.2.2 linux
    Docker version 28.2.2
    0 inactive
    Server:
     Containers: 0
      Running: 0
    <time> container create <id> (image=busybox, name=one)
    OK"
  `);
});

addition('events shows what happens right after it was started', async () => {
  const output = await sh(`
    docker events --format '{{.Action}}' -f type=volume >seen &
    sleep 0.05; curl -s -o /dev/null --unix-socket $SANDBOX/docker.sock -H 'Content-Type: application/json' -d '{}' http://e/volumes/create
    eventually 'grep create seen'; cat seen
  `);
  expect(output).toMatchInlineSnapshot(`
    "create
    "
  `);
});
