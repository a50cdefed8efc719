import { expect } from 'vitest';
import { loggingRelay } from '../support/engine-relay.ts';
import { addition, useSandbox } from '../support/sandbox.ts';

const { sh, env } = useSandbox();

addition.for([
  ['stop --filter label=t=x', 'aa', 'cc'],
  ['stop --dry-run --filter label=t=x', 'aa', 'aa cc'],
  ['kill --all', 'aa cc', ''],
  ['kill --filter label=t=none', '', 'aa cc'],
  ['start --all', 'dd', 'aa cc dd'],
  ['restart --filter status=running', 'aa cc', 'aa cc'],
  ['rm --all', 'dd', 'aa cc'],
  ['rm -f --dry-run --all', 'aa cc dd', 'aa cc'],
])('%s selects "%s"', async ([command, selected, runningAfter]) => {
  const output = await sh(`
    idle aa -l t=x; idle cc; quiet docker create --init --name dd -l t=x busybox sleep 300
    docker ${command} >selected && xargs <selected; docker ps --format '{{.Names}}' | sort | xargs
  `);
  expect(output).toBe(`${selected}\n${runningAfter}\n`);
});

const NAMES_CONFLICT = 'conflicting options: container names cannot be combined with --all, --filter or --dry-run';
const EMPTY_FILTER = '--filter has an empty value; is a shell variable unset?';

addition.for([
  ['--all aa', NAMES_CONFLICT],
  ['--dry-run aa', NAMES_CONFLICT],
  ['--filter label=', EMPTY_FILTER],
  ['--filter name=', EMPTY_FILTER],
  ['--filter label=k=', EMPTY_FILTER],
  ['--filter=', EMPTY_FILTER],
])('stop %s is refused', async ([selection, message]) => {
  const output = await sh(`idle aa; status docker stop ${selection}; state aa`);
  expect(output).toBe(`${message}\n[exit 1]\n/aa running\n`);
});

addition('--wait returns when the container is healthy', async () => {
  const output = await sh(`
    docker run -d --wait --name ok --health-interval 100ms --health-retries 100 --health-cmd 'test -e /up' \
      busybox sh -c 'sleep 0.5; touch /up; sleep 300' && docker inspect -f '{{.State.Health.Status}}' ok
  `);
  expect(output).toBe('<id>\nhealthy\n');
});

addition('--wait returns once a container without a health check is running', async () => {
  const output = await sh('quiet docker create --name plain busybox sleep 300; status docker start --wait plain');
  expect(output).toBe('plain\n[exit 0]\n');
});

addition.for([
  [
    'is unhealthy; its last health check exited with 1 and printed:\ndb is down',
    "--health-interval 100ms --health-retries 1 --health-cmd 'echo db is down; false' busybox sleep 300",
  ],
  [
    'is not healthy after 1s: timed out; no health check has finished',
    '--wait-timeout 1 --health-interval 1h --health-cmd true busybox sleep 300',
  ],
  [
    'exited with code 4; no health check has finished',
    "--health-interval 1h --health-cmd true busybox sh -c 'sleep 0.3; exit 4'",
  ],
])('--wait reports that the container %s', async ([report, rest]) => {
  expect(await sh(`status docker run -d --wait --name app ${rest}`)).toBe(`<id>\ncontainer app ${report}\n[exit 1]\n`);
});

addition('wait --condition waits until the container is running, healthy or removed', async () => {
  const script = `
    quiet docker create --name one --health-cmd true --health-interval 100ms --init busybox sleep 300
    status docker wait --condition running --wait-timeout 300ms one
    docker wait --condition healthy one & quiet docker start one; status wait $!
    docker -H $RELAY wait --condition removed one & eventually 'grep /wait $ANSWERED'; quiet docker rm -f one; wait
  `;
  const output = await sh(script, await loggingRelay(env().DOCKER_HOST));
  expect(output).toMatchInlineSnapshot(`
    "container one is not running after 300ms: timed out
    [exit 1]
    [exit 0]
    137
    "
  `);
});

addition('runlike prints the shortest command, safely quoted', async () => {
  const output = await sh(String.raw`
    printf 'FROM busybox\nENV I=1\nEXPOSE 1\nLABEL i=1\nWORKDIR /w\nENTRYPOINT ["sh"]\nCMD ["x"]\n' | quiet docker build -t mine -
    quiet docker run -dit --name app -e 'A=$(x) '\''y' -p 127.0.0.1:80-82:80-82 -m 64m --privileged mine -c 'sleep 300'
    quiet docker create --name plain mine; quiet docker create --name other --entrypoint ls mine -l
    echo '{"defaultAction":"SCMP_ACT_ALLOW"}' >profile; quiet docker create --name odd --security-opt seccomp=profile busybox
    docker runlike app plain other odd 2>err; cat err
  `);
  expect(output).toMatchInlineSnapshot(`
    "docker run -dit --name app -e 'A=$(x) '\\''y' -p 127.0.0.1:80-82:80-82 -m 64m --privileged mine -c 'sleep 300'
    docker run --name plain mine
    docker run --name other --entrypoint ls mine -l
    docker run --name odd busybox
    WARNING: odd: no flag can express its HostConfig.SecurityOpt
    "
  `);
});

addition('run --dry-run prints the request without an engine', async () => {
  const output = await sh(`
    docker -H unix:///none.sock run --dry-run -d -m 1m busybox echo hi | node -p 'r = JSON.parse(fs.readFileSync(0)); [r.Image, r.Cmd, r.AttachStdout, r.HostConfig.Memory].join()'
  `);
  expect(output).toMatchInlineSnapshot(`
    "busybox,echo,hi,false,1048576
    "
  `);
});

addition('ps --sort and images --sort order their rows', async () => {
  const output = await sh(`
    for name in web10 db web9; do quiet docker create --name $name busybox; done
    docker ps -a --sort names --format '{{.Names}}' | xargs; docker ps -a --sort -names --format '{{.Names}}' | xargs
    quiet docker run --name big busybox dd if=/dev/zero of=/f bs=1k count=9000; quiet docker commit big zz
    docker ps -a --sort -size --format '{{.Names}}' | head -n 1
    docker images --sort size --format '{{.Repository}}' | xargs; docker ps --sort nope 2>&1 | head -n 1
  `);
  expect(output).toMatchInlineSnapshot(`
    "db web9 web10
    web10 web9 db
    big
    busybox zz
    invalid argument "nope" for "--sort" flag: cannot sort by "nope": choose from names, id, image, command, created, runningfor, state, status, size
    "
  `);
});

addition('--dotenv-file removes quotes, and --env-file keeps them', async () => {
  const output = await sh(String.raw`
    printf 'export A="x y" # note\nB="1\n2"\n' >.env; echo 'C="z"' >literal; idle one
    docker run --rm --dotenv-file .env --env-file literal busybox sh -c 'echo "[$A][$B][$C]"'
    docker exec --dotenv-file .env -e A=flag one sh -c 'echo $A $B'
  `);
  expect(output).toMatchInlineSnapshot(`
    "[x y][1
    2]["z"]
    flag 1 2
    "
  `);
});

addition('pull accepts several images, and continues after one fails', async () => {
  const output = await sh(`
    status docker pull busybox 127.0.0.1:5000/none 127.0.0.1:5000/library/busybox:latest
  `);
  expect(output).toMatchInlineSnapshot(`
    "Using default tag: latest
    latest: Pulling from library/busybox
    Digest: sha256:<id>
    Status: Image is up to date for busybox:latest
    docker.io/library/busybox:latest
    Using default tag: latest
    Error response from daemon: manifest for 127.0.0.1:5000/none:latest not found: manifest unknown: manifest unknown
    latest: Pulling from library/busybox
    Digest: sha256:<id>
    Status: Downloaded newer image for 127.0.0.1:5000/library/busybox:latest
    127.0.0.1:5000/library/busybox:latest
    Error: failed to pull images: 127.0.0.1:5000/none
    [exit 1]
    "
  `);
});
