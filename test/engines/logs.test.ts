import { expect } from 'vitest';
import { addition, dropIn, useSandbox } from '../support/sandbox.ts';

const { sh } = useSandbox();

dropIn('logs keeps stdout and stderr separate, and adds no line breaks', async () => {
  const output = await sh(`
    quiet docker run --name log busybox sh -c 'seq 3; sleep 0.2; printf e >&2; sleep 0.2; printf o'
    docker logs log 2>err; echo '|'; cat err`);
  expect(output).toBe('1\n2\n3\no|\ne');
});

dropIn('logs -t begins each line with a timestamp', async () => {
  expect(await sh('quiet docker run --name log busybox seq 3; docker logs -t -n 1 log')).toBe('<time> 3\n');
});

dropIn('logs keeps the CRLF line endings of a container with a terminal', async () => {
  expect(await sh('quiet docker run -t --name tty busybox echo hi; docker logs tty')).toBe('hi\r\n');
});

dropIn('logs --since accepts timestamps, dates, Unix times and durations', async () => {
  const output = await sh(`
    quiet docker run --name log busybox sh -c 'echo a; sleep 0.2; echo b'
    second=$(docker logs -t log | tail -n 1 | cut -d' ' -f1)
    for since in "$second" 1h30m 1700000000.5 2024-03-05T07 2999-01-01T00:00:00+02:00; do status docker logs --since "$since" log | xargs; done
    fails_with 'failed to parse value as time or duration' docker logs --since 2d log
  `);
  expect(output).toMatchInlineSnapshot(`
    "b [exit 0]
    a b [exit 0]
    a b [exit 0]
    a b [exit 0]
    [exit 0]
    [exit 1]
    "
  `);
});

dropIn('logs -f follows until the container exits, even if the reader is slow', async () => {
  const output = await sh(`
    quiet docker run -d --name log busybox sh -c 'sleep 0.5; seq 60000'; docker logs -f log | (sleep 1; wc -l)`);
  expect(output).toBe('60000\n');
});

dropIn('logs exits without a message when its pipe is closed', async () => {
  const output = await sh(`
    quiet docker run --name log busybox seq 60000; set -o pipefail; docker logs log | head -n 1; echo $?`);
  expect(output).toBe('1\n141\n');
});

const WEB_AND_STORE =
  'quiet docker run --name web busybox echo 1; quiet docker run --name store -l t=db busybox echo 2';

addition('the logs of several containers are merged by time, and prefixed with aligned names', async () => {
  const output = await sh(String.raw`
    quiet docker run -d --name web busybox sh -c 'echo 1; until [ -e /go ]; do sleep 0.1; done; printf 3'
    eventually 'docker logs web | grep 1'
    quiet docker run -t --name store busybox echo 2; docker exec -d web touch /go; quiet docker wait web
    docker logs web store | tr -d '\r'`);
  expect(output).toBe('web   | 1\nstore | 2\nweb   | 3\n');
});

addition('logs reports a missing container, and still shows the others', async () => {
  const output = await sh('quiet docker run --name web busybox echo 1; status docker logs web none');
  expect(output).toBe('Error response from daemon: No such container: none\nweb | 1\n[exit 1]\n');
});

addition('logs --filter selects containers', async () => {
  expect(await sh(`${WEB_AND_STORE}; docker logs -t --filter label=t=db`)).toBe('store | <time> 2\n');
});

addition('container names are coloured on a terminal, unless NO_COLOR is set', async () => {
  const output = await sh(
    `${WEB_AND_STORE}; terminal 'docker logs web store; NO_COLOR=1 docker logs web store' | cat -v`,
  );
  expect(output).toBe('^[[36mweb   |^[[0m 1\n^[[33mstore |^[[0m 2\nweb   | 1\nstore | 2\n');
});

addition('merged logs never split a long line', async () => {
  const output = await sh(String.raw`
    for name in aa bb; do quiet docker run -d $([ $name = bb ] && echo -t) --name $name busybox sh -c "for i in 1 2 3; do head -c 50000 /dev/zero | tr '\0' $name; echo; done"; done
    quiet docker wait aa bb
    docker logs --details aa bb | tr -d '\r' | awk '{print $1, length($3)}' | sort | uniq -c
  `);
  expect(output).toMatchInlineSnapshot(`
    "      3 aa 50000
          3 bb 50000
    "
  `);
});

addition('logs -f --filter also follows containers that match later', async () => {
  const output = await sh(`
    quiet docker run --name old -l t=x busybox seq 3
    docker logs -f -n 1 --filter label=t=x >out & eventually 'grep 3 out'
    quiet docker run --name other busybox echo no; quiet docker run --name newer -l t=x busybox echo joined
    eventually 'grep joined out'; cat out
  `);
  expect(output).toMatchInlineSnapshot(`
    "old | 3
    newer | joined
    "
  `);
});

addition('logs -F follows a name through restarts and re-creation, and prints each line once', async () => {
  const output = await sh(`
    count='n=$(cat /n 2>/dev/null || echo 0); echo $((n + 1)) >/n; echo "run $n"; exec sleep 300'
    docker logs -F app >out 2>err & eventually 'grep waiting err'
    quiet docker run -d --init --name app busybox sh -c "$count"; eventually 'grep "run 0" out'
    for n in 1 2; do quiet docker restart app; eventually "grep 'run $n' out"; done
    quiet docker rm -f app; quiet docker run --name app busybox echo anew
    # The sleep gives a repeated line time to appear. There is no event to wait for, since none should come.
    eventually 'grep anew out'; sleep 0.3; cat err out
  `);
  expect(output).toMatchInlineSnapshot(`
    "No such container: app; waiting for it
    run 0
    run 1
    run 2
    anew
    "
  `);
});

addition('logs -F loses nothing when a container with a terminal stops in the middle of a line', async () => {
  const output = await sh(`
    quiet docker run -t --name app busybox sh -c 'echo begun; printf busy'
    docker logs -F app >out & eventually 'grep busy out'
    for n in 2 3; do quiet docker start -a app; eventually "[ \\$(grep -c busy out) = $n ]"; done; tr -d '\\r' <out`);
  expect(output).toBe('begun\nbusybegun\nbusybegun\nbusy');
});

addition("merged logs keep a program's own timestamps on a terminal, and hide the engine's", async () => {
  const output = await sh(String.raw`
    quiet docker run -t --name app busybox printf 'from 1999-01-01T00:00:00.000000000Z \nto 2999-01-01T00:00:00.000000000Z '
    quiet docker start -a app; quiet docker create --name idle busybox; docker logs app idle | tr -d '\r' | cut -c8-`);
  const [past, future] = ['from 1999-01-01T00:00:00.000000000Z', 'to 2999-01-01T00:00:00.000000000Z'];
  expect(output).toBe(`${past}\n${future} ${past}\n${future}\n`);
});

addition('merged logs reset a colour that a line leaves on, but only on a terminal', async () => {
  const output = await sh(String.raw`
    quiet docker run --name a1 busybox printf '\033[41mopen\n\033[1mclosed\033[m\n'; quiet docker run --name a2 busybox echo 2
    { terminal 'NO_COLOR=1 docker logs a1 a2'; docker logs a1 a2 | head -n 1; } | cat -v`);
  expect(output).toBe('a1 | ^[[41mopen^[[0m\na1 | ^[[1mclosed^[[m\na2 | 2\na1 | ^[[41mopen\n');
});

addition("logs -F waits for a short name, even if another container's ID begins with it", async () => {
  const output = await sh(`
    quiet docker run --name other busybox echo wrong; name=$(docker inspect -f '{{.Id}}' other | cut -c1-2)
    docker logs -F $name >out 2>err & eventually 'grep waiting err'
    quiet docker run --name $name busybox echo right; eventually 'grep right out'; cat out`);
  expect(output).toBe('right\n');
});

addition('logs --direct agrees with the engine on stale and damaged log files', async () => {
  const output = await sh(`
    quiet docker run --name log --log-opt max-size=1m --log-opt max-file=3 busybox echo now
    path=$(docker inspect -f '{{.LogPath}}' log); entry() { sed "s/now/$1/" $path; }
    entry stale >$path.3; entry old >$path.2; { entry before; echo garbage; entry after; } >$path.1
    docker logs log >o1 2>/dev/null; docker logs --direct log >o2 2>/dev/null; cmp o1 o2; head -n 2 o2`);
  expect(output).toBe('old\nbefore\n');
});

addition('logs --direct prints exactly the same bytes as the engine', async () => {
  const output = await sh(String.raw`
    write='seq 3000; printf "é<>\\\\\"\t\001\377\342\200\250\n"; sleep 0.1; echo err >&2; sleep 0.1; head -c 40000 /dev/zero | tr "\0" x; printf "\nend"'
    rotate='--log-opt max-size=40k --log-opt max-file=20'
    for options in '-l a=é+b --log-opt labels=a' -t "$rotate" "$rotate --log-opt compress=true"; do
      quiet docker run --name log $options busybox sh -c "$write"
      middle=$(docker logs -t log 2>/dev/null | sed -n 1700p | cut -d' ' -f1)
      for args in '-t --details' '-n 1500' '-n 0' "--since $middle" "-t -n 2000 --until $middle"; do
        docker logs $args log >o1 2>e1; docker logs --direct $args log >o2 2>e2
        cmp -s o1 o2 && cmp -s e1 e2 && echo same || echo "differs: $options $args"
      done
      quiet docker rm log
    done | uniq -c
  `);
  expect(output).toMatchInlineSnapshot(`
    "     20 same
    "
  `);
});

addition('logs --direct says why it falls back to reading through the engine', async () => {
  const output = await sh(`
    quiet docker run --name one --log-driver local busybox echo 1; quiet docker run --name two busybox echo 2
    docker logs --direct one two; docker logs --direct -f two
  `);
  expect(output).toMatchInlineSnapshot(`
    "docker: --direct is not used, because the log driver is local, not json-file; reading through the engine
    one | 1
    two | 2
    docker: --direct is not used, because it cannot follow a log; reading through the engine
    2
    "
  `);
});

dropIn('logs -f survives SIGHUP under nohup', async () => {
  const output = await sh(`
    quiet docker run -d --name log busybox sh -c 'echo before; until [ -e /go ]; do sleep 0.1; done; echo after'
    nohup docker logs -f log >out 2>&1 & eventually 'grep before out'; kill -HUP $!
    docker exec -d log touch /go; wait; cat out
  `);
  expect(output).toBe('before\nafter\n');
});

dropIn('a stdin that is open only for writing, as nohup leaves it, reads as empty', async () => {
  expect(await sh('status docker run --rm -i busybox wc -c 0>/dev/null')).toBe('0\n[exit 0]\n');
});
