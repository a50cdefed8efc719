import { expect } from 'vitest';
import { loggingRelay } from '../support/engine-relay.ts';
import { addition, useSandbox } from '../support/sandbox.ts';

const { sh, env } = useSandbox();

addition('when dockerd is killed, logs -f, run and events fail and keep the output that they received', async () => {
  const output = await sh(`
    docker run --name one busybox sh -c 'echo early; sleep 300' >run.out 2>run.err & run=$!
    eventually 'grep early run.out'
    docker logs -f one >logs.out 2>logs.err & logs=$!
    docker events --since 1 >events.out 2>events.err & events=$!
    eventually 'grep early logs.out && test -s events.out'; $SANDBOX_SCRIPT crash $SANDBOX
    for pid in $run $logs $events; do status wait $pid; done
    cat run.out logs.out; cat run.err logs.err events.err | sed 's/ to .*//'
  `);
  expect(output).toMatchInlineSnapshot(`
    "[exit 125]
    [exit 1]
    [exit 1]
    early
    early
    error waiting for container: unexpected EOF: the connection
    unexpected EOF: the connection
    unexpected EOF: the connection
    "
  `);
});

for (const command of ['logs one', 'ps -a', 'export one', 'run --rm busybox echo x', 'pull busybox']) {
  addition(`${command} fails when stdout is a full disk`, async () => {
    const output = await sh(`quiet docker run --name one busybox seq 9; docker ${command} >/dev/full; echo $?`);
    expect(output).toBe('write /dev/stdout: no space left on device\n1\n');
  });
}

for (const command of [
  'save -o small/kept busybox',
  'cp one:/bin/busybox small/kept',
  'cp one:/bin/busybox small/new',
]) {
  addition(`${command} on a full disk keeps the existing file, and leaves no other file`, async () => {
    const output = await sh(`
      quiet docker create --name one busybox; mkdir small
      unshare -m sh -c 'mount -t tmpfs -o size=64k none small; echo old >small/kept; docker ${command}; ls -A small; cat small/kept'
    `);
    expect(output).toMatch(/^write \S*small\/\w+: no space left on device\nkept\nold\n$/);
  });
}

// The signal is sent only once the command is waiting. A signal during start-up would also give the exit code 143.
for (const [command, route] of [
  ['logs -f one', '/logs'],
  ['wait one', '/wait'],
  ['events', '/events'],
  ['stats one', '/stats'],
]) {
  addition(`SIGTERM ends ${command}`, async () => {
    const script = `idle one; docker -H $RELAY ${command} >/dev/null &
      eventually 'grep ${route} $ANSWERED'; kill -TERM $!; status wait $!`;
    expect(await sh(script, await loggingRelay(env().DOCKER_HOST))).toBe('[exit 143]\n');
  });
}

addition('SIGTERM ends exec', async () => {
  const output = await sh(`
    idle one; docker exec one sh -c 'echo started; sleep 300' >out &
    eventually 'grep started out'; kill -TERM $!; status wait $!
  `);
  expect(output).toBe('[exit 143]\n');
});

addition('a signal ends a command that is blocked because nothing reads its output', async () => {
  const output = await sh(`
    quiet docker run -d --name loud busybox sh -c 'seq 300000; sleep 300'; mkfifo stalled; exec 9<>stalled
    docker logs -f loud >stalled & read -r -u 9; eventually "blocked $!"; kill -INT $!; status wait $!
  `);
  expect(output).toBe('[exit 130]\n');
});

addition("the terminal's mode is restored after SIGTERM", async () => {
  const output = await sh(String.raw`
    is_raw() { stty -a -F /proc/$(cat pid)/fd/0 | grep -e -opost; }
    (eventually 'docker exec one true && is_raw'; kill -TERM $(cat pid); eventually 'test -e over') | terminal 'before=$(stty -g)
      sh -c "echo \$\$ >pid; exec docker run -it --sig-proxy=false --name one busybox cat"; echo "exit $?"; [ "$before" = "$(stty -g)" ] && echo restored; touch over'
  `);
  expect(output).toMatchInlineSnapshot(`
    "exit 143
    restored
    "
  `);
});

addition("the request timeout does not apply to streams, waits or a container's own grace period", async () => {
  const output = await sh(`
    export BERTH_REQUEST_TIMEOUT=2s
    quiet docker run -d --name deaf --stop-timeout 3 busybox sleep 300
    docker wait deaf >code & docker logs -f deaf & docker stop deaf; wait; cat code
  `);
  expect(output).toMatchInlineSnapshot(`
    "deaf
    137
    "
  `);
});

addition('concurrent runs keep every byte and exit code, and leak no descriptors in the engine', async () => {
  const output = await sh(`
    head -c 300000 /dev/urandom >data; descriptors() { docker info -f '{{.NFd}}'; }
    quiet docker run --rm busybox true; before=$(descriptors)
    seq 20 | xargs -P 10 -I{} sh -c 'docker run --rm -i busybox sh -c "cat; exit {}" <data >out{}; [ $? = {} ] && cmp data out{} && echo whole' | uniq -c
    eventually '[ $(descriptors) -le $((before + 2)) ]'
  `);
  expect(output).toMatchInlineSnapshot(`
    "     20 whole
    "
  `);
});

const LOGIN = `login() { echo 'p???~~~:x' | docker login -u tester --password-stdin $1; }`;

addition('concurrent logins all end up in config.json', async () => {
  const output = await sh(`
    mkdir $DOCKER_CONFIG; echo '{"unknown":{"big":9223372036854775807}}' >$DOCKER_CONFIG/config.json; ${LOGIN}
    for host in 127.0.0.1 localhost; do for zeros in '' 0 00 000; do quiet login $host:$zeros''5001 & done; done; wait
    grep -c -e '"auth"' $DOCKER_CONFIG/config.json; grep big $DOCKER_CONFIG/config.json; stat -c %a $DOCKER_CONFIG/config.json; ls -A $DOCKER_CONFIG
  `);
  expect(output).toBe('8\n\t\t"big": 9223372036854775807\n600\nconfig.json\n');
});

addition('login does not modify a config.json that it cannot parse', async () => {
  const output = await sh(`
    mkdir $DOCKER_CONFIG; echo '{"auths":' >$DOCKER_CONFIG/config.json; ${LOGIN}
    status login 127.0.0.1:5001; cat $DOCKER_CONFIG/config.json
  `);
  expect(output).toMatch(
    /^WARNING: .*\nconfig.json is left as it is; repair or remove it: .*\n\[exit 1]\n{"auths":\n$/,
  );
});

for (const [command, code] of [
  ['run busybox', 125],
  ['create busybox', 1],
  ['pull busybox', 1],
  ['push busybox', 1],
  ['build .', 1],
]) {
  addition(`${command} fails if content trust is on and signatures cannot be verified`, async () => {
    const output = await sh(`echo 'FROM busybox' >Dockerfile; DOCKER_CONTENT_TRUST=1 status docker ${command}`);
    expect(output).toContain('cannot verify');
    expect(output).toContain(`[exit ${code}]`);
  });
}

addition('--disable-content-trust overrides DOCKER_CONTENT_TRUST', async () => {
  expect(await sh('DOCKER_CONTENT_TRUST=1 docker run --rm --disable-content-trust busybox echo ran')).toBe('ran\n');
});
