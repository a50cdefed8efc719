import { expect } from 'vitest';
import { addition, dropIn, useSandbox } from '../support/sandbox.ts';

const { sh } = useSandbox();
const lines = (...texts) => texts.map((text) => `${text}\n`).join('');

dropIn('port lists every published port, or the one that is asked for', async () => {
  const output = await sh(`
    idle one -p 127.0.0.1:8080:80; docker port one; docker port one 80; status docker port one 81
  `);
  expect(output).toBe(
    lines('80/tcp -> 127.0.0.1:8080', '127.0.0.1:8080', "Error: No public port '81' published for one", '[exit 1]'),
  );
});

dropIn('top passes its options to ps', async () => {
  const output = await sh(`
    quiet docker run -d --name one busybox sleep 300; eventually 'docker top one -o pid,comm | grep sleep'
    docker top one -o pid,comm | awk '{print $2}'
  `);
  expect(output).toBe(lines('COMMAND', 'sleep'));
});

dropIn('diff marks changed and deleted files', async () => {
  const output = await sh(`
    docker run --name one busybox rm /bin/yes; docker diff one | sort
  `);
  expect(output).toBe(lines('C /bin', 'D /bin/yes'));
});

dropIn('stats --no-stream prints one sample', async () => {
  const output = await sh(`
    quiet docker run -d --name one -m 64m busybox sleep 300
    docker stats --no-stream --format '{{.Name}} {{.PIDs}} {{index (split .MemUsage "/") 1}}'
  `);
  expect(output).toBe(lines('one 1  64MiB'));
});

dropIn('stats includes a container that starts later', async () => {
  const output = await sh(`
    idle one; docker stats --format '{{.Name}}' >live & eventually 'grep one live'
    idle two; eventually 'grep two live'; grep -om1 two live
  `);
  expect(output).toBe(lines('two'));
});

dropIn('ps aligns columns that have wide characters, and joins port ranges', async () => {
  const output = await sh(String.raw`
    idle web -p 127.0.0.1:9000-9002:9000-9002 -p 127.0.0.1:8080:80 --expose 53/udp -l tier=front
    quiet docker create --name wide busybox echo 日本語の長いコマンドです
    docker ps -a --format 'table {{.Names}}\t{{.Command}}\t{{.Label "tier"}}\t{{.Ports}}'
  `);
  expect(output).toBe(
    lines(
      'NAMES     COMMAND                  tier      PORTS',
      'wide      "echo 日本語の長いコ…"',
      'web       "sleep 300"              front     53/udp, 127.0.0.1:9000-9002->9000-9002/tcp, 127.0.0.1:8080->80/tcp',
    ),
  );
});

dropIn('ps asks for sizes when its template shows them', async () => {
  const output = await sh(`
    quiet docker create --name one busybox
    docker ps -a --format '{{upper .Names | printf "%-6s|"}}{{.Size}}' | cut -d'(' -f1
  `);
  expect(output).toBe(lines('ONE   |0B'));
});

dropIn('ps takes its format from config.json, except with -q', async () => {
  const output = await sh(`
    idle web; mkdir $DOCKER_CONFIG; echo '{"psFormat":"{{.Names}}!"}' >$DOCKER_CONFIG/config.json
    docker ps; docker ps -q
  `);
  expect(output).toBe(lines('web!', '<id>'));
});

dropIn('ps refuses an unknown template field, even when there are no containers', async () => {
  const output = await sh(`
    fails_with 'evaluate field Nope' docker ps --format '{{.Nope}}'
  `);
  expect(output).toBe(lines('[exit 1]'));
});

dropIn('ps shows times in the local zone', async () => {
  const output = await sh(`
    quiet docker create busybox; TZ=Asia/Tokyo docker ps -a --format '{{.CreatedAt}}' | cut -d' ' -f3-
  `);
  expect(output).toBe(lines('+0900 JST'));
});

dropIn('inspect accepts both the Go name and the JSON name of a field', async () => {
  const output = await sh(`
    quiet docker create --name web busybox
    for id in ID Id; do docker inspect -f "{{.$id}} {{.HostConfig.RestartPolicy}}" web; done
  `);
  expect(output).toBe(lines('<id> {no 0}', '<id> map[MaximumRetryCount:0 Name:no]'));
});

dropIn('inspect keeps 64-bit integers', async () => {
  const output = await sh(`
    quiet docker create --name web --ulimit core=9223372036854775807 busybox
    docker inspect -f '{{.HostConfig.Ulimits}}' web; docker container inspect web | grep -o '"Hard.*'
  `);
  expect(output).toBe(lines('[core=9223372036854775807:9223372036854775807]', '"Hard": 9223372036854775807,'));
});

dropIn('inspect prints labels unescaped, and prints <no value> for a missing label', async () => {
  const output = await sh(`
    quiet docker create --name web -l 2=b -l 'h=<&>' busybox
    docker inspect -f '{{json .Config.Labels}}' web; docker inspect -f '{{.Config.Labels.none}}' web
  `);
  expect(output).toBe(lines('{"2":"b","h":"<&>"}', '<no value>'));
});

dropIn('inspect prints ports as structs, but as maps once they are indexed', async () => {
  const output = await sh(`
    idle web -p 127.0.0.1:8080:80
    docker inspect -f '{{.NetworkSettings.Ports}}' web; docker inspect -f '{{index .NetworkSettings.Ports "80/tcp"}}' web
  `);
  expect(output).toBe(lines('map[80/tcp:[{127.0.0.1 8080}]]', '[map[HostIp:127.0.0.1 HostPort:8080]]'));
});

dropIn('inspect searches every kind of object', async () => {
  const output = await sh(`
    docker inspect -f '{{.Name}}' bridge; status docker inspect nope
  `);
  expect(output).toBe(lines('bridge', '[]', 'Error: No such object: nope', '[exit 1]'));
});

dropIn('inspect exits 64 for a template that does not parse', async () => {
  const output = await sh(`
    fails_with 'unclosed action' docker inspect -f '{{' bridge
  `);
  expect(output).toBe(lines('[exit 64]'));
});

dropIn('version names the client and the engine', async () => {
  const output = await sh(`
    docker version -f '{{.Client.Version}} {{.Server.Os}}'; docker -v | cut -d, -f1
  `);
  expect(output).toBe(lines('28.2.2 linux', 'Docker version 28.2.2'));
});

dropIn('info describes the engine', async () => {
  const output = await sh(`
    docker info -f '{{.Containers}} {{.Swarm.LocalNodeState}}'; docker info 2>/dev/null | grep -A2 '^Server'
  `);
  expect(output).toBe(lines('0 inactive', 'Server:', ' Containers: 0', '  Running: 0'));
});

dropIn('events prints past events between --since and --until', async () => {
  const output = await sh(`
    start=$(date +%s.%N); quiet docker create --name one busybox
    docker events --since $start --until $(date +%s.%N) -f type=container
  `);
  expect(output).toBe(lines('<time> container create <id> (image=busybox, name=one)'));
});

dropIn('system dial-stdio relays a request to the engine', async () => {
  const output = await sh(String.raw`
    (printf 'GET /_ping HTTP/1.0\r\n\r\n'; eventually 'tail -n 1 reply | grep -x OK') | docker system dial-stdio >reply
    tail -n 1 reply; echo
  `);
  expect(output).toBe(lines('OK'));
});

addition('events includes an event that happens just after the command was started', async () => {
  const output = await sh(`
    docker events --format '{{.Action}}' -f type=volume >seen &
    # This delay is shorter than berth's start-up, so the event happens before berth has connected.
    sleep 0.05; curl -s -o /dev/null --unix-socket $SANDBOX/docker.sock -H 'Content-Type: application/json' -d '{}' http://e/volumes/create
    eventually 'grep create seen'; cat seen
  `);
  expect(output).toMatchInlineSnapshot(`
    "create
    "
  `);
});
