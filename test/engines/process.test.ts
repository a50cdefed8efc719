// Tests of process behaviour that need Linux: terminals, /proc, loop devices and other users.
import { expect } from 'vitest';
import { fakeEngine } from '../support/fake-engine.ts';
import { addition, dropIn, useSandbox } from '../support/sandbox.ts';

const { sh } = useSandbox();

/** Runs a script on a terminal whose input stays open. The output of `typing` is typed into that terminal. */
const onTerminal = (script, typing = ':') => `
cat >t.sh <<'END'
${script}
END
{ ${typing}; eventually 'test -e over'; } | terminal 'bash t.sh; touch over' >screen`;

dropIn('on exit, berth does not restore a terminal mode that a pager had set', async () => {
  const pagerQuitsFirst = `
    stty -icanon -echo
    docker exec one sh -c 'echo go; until [ -e /done ]; do sleep 0.1; done' | {
      read -r _; stty icanon echo </dev/tty; docker exec one touch /done </dev/null &>/dev/null; cat
      stty -a </dev/tty | grep -owE -- '-?(icanon|echo)' >modes
    }`;
  expect(await sh(`idle one; ${onTerminal(pagerQuitsFirst)}; cat modes`)).toBe('icanon\necho\n');
});

for (const signal of ['HUP', 'QUIT']) {
  addition(`raw mode is undone after SIG${signal}`, async () => {
    const script = `before=$(stty -g); sh -c 'echo $$ >pid; exec docker exec -it one cat'; [ $before = $(stty -g) ] && echo restored >result`;
    const typing = `eventually 'stty -a -F /proc/$(cat pid)/fd/0 | grep -e -opost'; kill -${signal} $(cat pid)`;
    expect(await sh(`idle one; ${onTerminal(script, typing)}; cat result`)).toBe('restored\n');
  });
}

dropIn('run -i in the background is not suspended when a line is typed', async () => {
  const script = `set -m; docker run -i --rm busybox sh -c 'echo ready; sleep 1' >out & wait $!; echo $? >result`;
  expect(await sh(`${onTerminal(script, "eventually 'grep ready out'; echo typed")}; cat result`)).toBe('0\n');
});

addition('a slow call shows a spinner on a terminal, and nowhere else', async () => {
  const engine = await fakeEngine({
    'POST /containers/one/stop': (response) => setTimeout(() => response.end(), 2000),
  });
  expect(await engine.sh('terminal "docker stop one" | grep -c "Waiting for one to stop"; docker stop one')).toBe(
    '1\none\n',
  );
});

dropIn('a stdin that is shared with other processes stays in blocking mode', async () => {
  const output = await sh(`
    idle one
    { echo first; eventually 'test -s flags'; } | {
      docker exec -i one cat <&0 >out & eventually 'test -s out'; grep flags /proc/self/fdinfo/0 >flags
    }; cat flags`);
  expect(output).toBe('flags:\t00\n');
});

dropIn('a FIFO on stdin is read to its end after its writer has closed it', async () => {
  expect(await sh('idle one; mkfifo f; echo all >f & exec 5<f; wait; docker exec -i one cat <&5')).toBe('all\n');
});

dropIn('a block device on stdin is read', async () => {
  const output = await sh(`
    head -c 65536 /dev/urandom >disk; loop=$(losetup -f --show disk)
    docker run --rm -i busybox cat <$loop | cmp - disk && echo whole; losetup -d $loop`);
  expect(output).toBe('whole\n');
});

addition('a datagram socket on stdin is read, and does not delay the exit', async () => {
  const withDatagram = String.raw`$^F = 9; socketpair(A, B, AF_UNIX, SOCK_DGRAM, 0); send(A, "hi\n", 0); open(STDIN, "<&B"); exec @ARGV`;
  const output = await sh(`status perl -MSocket -e '${withDatagram}' docker run --rm -i busybox head -n 1`);
  expect(output).toBe('hi\n[exit 0]\n');
});

for (const [flag, expected] of [
  ['--sig-proxy', '[exit 7]\n/one exited\n'],
  ['--sig-proxy=false', '[exit 143]\n/one running\n'],
]) {
  addition(`attach ${flag} forwards SIGTERM only if the signal proxy is on`, async () => {
    const output = await sh(`
      quiet docker run -d --name one busybox sh -c 'trap "exit 7" TERM; while echo up; do sleep 0.1; done'
      docker attach ${flag} one >out & eventually '[ $(wc -l <out) -gt 3 ]'; kill $!; status wait $!; state one`);
    expect(output).toBe(expected);
  });
}

/** A fake ssh. Like the real one, it is killed by SIGINT unless that signal was ignored when it started. */
const fakeSsh = (prelude) => `
mkdir bin; cat >bin/ssh <<'END'
#!/bin/sh
${prelude}
exec perl -MIO::Socket::UNIX -e '
  $engine = IO::Socket::UNIX->new(substr($ENV{DOCKER_HOST}, 7)); ($from, $to) = fork ? ($engine, STDOUT) : (STDIN, $engine);
  syswrite($to, $bytes) while sysread($from, $bytes, 65536); shutdown($engine, 1)'
END
chmod +x bin/ssh; PATH=$PWD/bin:$PATH`;
const RUN_OVER_SSH = `docker -H ssh://box.invalid run busybox sh -c 'trap "echo cleaned; exit 7" INT; echo up; while :; do sleep 0.1; done' >out`;

dropIn('SIGINT to the process group of the CLI does not kill ssh', async () => {
  const output = await sh(`${fakeSsh('')}
    set -m; ${RUN_OVER_SSH} & set +m; eventually 'grep up out'; kill -INT -- -$!; status wait $!; cat out`);
  expect(output).toBe('[exit 7]\nup\ncleaned\n');
});

addition('on a terminal ssh can prompt, and Ctrl-C still does not kill it', async () => {
  const typing = String.raw`eventually 'grep up out'; printf '\003'`;
  const output = await sh(`${fakeSsh('echo password: >/dev/tty || exit')}
    cat >t.sh <<'END'
trap : INT; ${RUN_OVER_SSH}; echo $? >>out
END
    { ${typing}; eventually 'grep -x "[0-9]*" out'; } | terminal 'exec bash t.sh' >screen
    head -n 1 screen; cat out`);
  expect(output).toBe('password:\nup\ncleaned\n7\n');
});

dropIn('a credential helper can open /dev/stdin and /dev/stdout', async () => {
  const output = await sh(`
    mkdir bin $DOCKER_CONFIG; cat >bin/docker-credential-x <<'END'
#!/bin/sh
[ "$(cat /dev/stdin)" = 127.0.0.1:5001 ] && echo '{"Username":"tester","Secret":"p???~~~:x"}' >/dev/stdout
END
    chmod +x bin/*; echo '{"credHelpers":{"127.0.0.1:5001":"x"}}' >$DOCKER_CONFIG/config.json
    docker tag busybox 127.0.0.1:5001/b; PATH=$PWD/bin:$PATH docker push -q 127.0.0.1:5001/b`);
  expect(output).toBe('127.0.0.1:5001/b:latest\n');
});

dropIn('run works for a user who has no passwd entry and no HOME', async () => {
  const asStranger = 'setpriv --reuid 12345 --inh-caps +dac_override --ambient-caps +dac_override';
  expect(await sh(`${asStranger} env -u HOME -u DOCKER_CONFIG docker run --rm busybox echo hi`)).toBe('hi\n');
});
