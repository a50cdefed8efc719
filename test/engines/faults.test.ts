import { expect } from 'vitest';
import { addition, useSandbox } from '../support/sandbox.ts';

const { sh } = useSandbox();

addition('a dockerd that is killed ends logs -f, run and events with an error, and what came is kept', async () => {
  const output = await sh(`
    docker run --name one busybox sh -c 'echo early; sleep 300' >run.out 2>run.err & run=$!
    eventually 'grep early run.out'
    docker logs -f one >logs.out 2>logs.err & logs=$!
    docker events 2>events.err >/dev/null & events=$!
    eventually 'grep early logs.out'; sleep 1; $SANDBOX_SCRIPT crash $SANDBOX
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

addition('a full disk is an error, and leaves no file', async () => {
  const output = await sh(`
    quiet docker run --name one busybox seq 9
    for command in 'logs one' 'ps -a' 'export one' 'run --rm busybox echo x' 'pull busybox'; do docker $command >/dev/full; echo $?; done
    mkdir small; unshare -m sh -c 'mount -t tmpfs -o size=64k none small; echo old >small/kept
      docker save -o small/kept busybox; docker cp one:/bin/busybox small/kept; docker cp one:/bin/busybox small/new; ls -A small; cat small/kept'
  `);
  expect(output).toMatchInlineSnapshot(`
    "write /dev/stdout: no space left on device
    1
    write /dev/stdout: no space left on device
    1
    write /dev/stdout: no space left on device
    1
    write /dev/stdout: no space left on device
    1
    write /dev/stdout: no space left on device
    1
    write small/kept: no space left on device
    write <root>/home/small/kept: no space left on device
    write <root>/home/small/new: no space left on device
    kept
    old
    "
  `);
});

addition('a signal ends any stage, even behind a reader that has stalled', async () => {
  const output = await sh(`
    idle one; quiet docker run -d --name loud busybox sh -c 'seq 300000; sleep 300'; mkfifo stalled; exec 9<>stalled
    for command in 'logs -f one' 'wait one' events 'exec one sleep 300' 'stats one'; do
      docker $command >/dev/null & sleep 1.5; kill -TERM $!; status wait $!
    done
    docker logs -f loud >stalled & sleep 2; kill -INT $!; status wait $!
  `);
  expect(output).toMatchInlineSnapshot(`
    "[exit 143]
    [exit 143]
    [exit 143]
    [exit 143]
    [exit 143]
    [exit 130]
    "
  `);
});

addition('the terminal is restored when we are told to end', async () => {
  const output = await sh(String.raw`
    (eventually 'docker exec one true'; sleep 0.5; kill -TERM $(cat pid); sleep 2) | terminal 'before=$(stty -g)
      sh -c "echo \$\$ >pid; exec docker run -it --sig-proxy=false --name one busybox cat"; echo "exit $?"; [ "$before" = "$(stty -g)" ] && echo restored'
  `);
  expect(output).toMatchInlineSnapshot(`
    "exit 143
    restored
    "
  `);
});

addition("deadlines spare streams, waits and a container's own grace period", async () => {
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

addition('round trips side by side lose no byte, no exit code and no descriptor', async () => {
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

addition('logins at the same moment lose no entry, and a broken config.json is left alone', async () => {
  const output = await sh(`
    mkdir $DOCKER_CONFIG; echo '{"unknown":{"big":9223372036854775807}}' >$DOCKER_CONFIG/config.json
    login() { echo 'p???~~~:x' | docker login -u tester --password-stdin $1; }
    for host in 127.0.0.1 localhost; do for zeros in '' 0 00 000; do quiet login $host:$zeros''5001 & done; done; wait
    grep -c -e '"auth"' $DOCKER_CONFIG/config.json; grep big $DOCKER_CONFIG/config.json; stat -c %a $DOCKER_CONFIG/config.json; ls -A $DOCKER_CONFIG
    echo '{"auths":' >$DOCKER_CONFIG/config.json; status login 127.0.0.1:5001; docker ps -q; cat $DOCKER_CONFIG/config.json
  `);
  expect(output).toMatchInlineSnapshot(`
    "8
    		"big": 9223372036854775807
    600
    config.json
    WARNING: Error parsing config file (<root>/config/config.json): it is not valid JSON
    config.json is left as it is; repair or remove it: Error parsing config file (<root>/config/config.json): it is not valid JSON
    [exit 1]
    WARNING: Error parsing config file (<root>/config/config.json): it is not valid JSON
    {"auths":
    "
  `);
});

addition('content trust is never skipped in silence', async () => {
  const output = await sh(`
    export DOCKER_CONTENT_TRUST=1; echo 'FROM busybox' >Dockerfile
    for command in 'run busybox' 'create busybox' 'pull busybox' 'push busybox' 'build .'; do status docker $command 2>&1 | grep -o -e 'cannot verify' -e 'exit [0-9]*' | xargs; done
    docker run --rm --disable-content-trust busybox echo ran
  `);
  expect(output).toMatchInlineSnapshot(`
    "cannot verify exit 125
    cannot verify exit 1
    cannot verify exit 1
    cannot verify exit 1
    cannot verify exit 1
    ran
    "
  `);
});
