import { expect } from 'vitest';
import { addition, useSandbox } from '../support/sandbox.ts';

const sandbox = useSandbox('ssh');

/** `far` runs the CLI over ssh. On the remote side, a small relay replaces docker because it starts much faster. */
const PRELUDE = `
mkdir relay; cat >relay/docker <<'END'
#!/usr/bin/perl
use IO::Socket::UNIX;
$engine = IO::Socket::UNIX->new(substr($ENV{DOCKER_HOST}, 7)); $child = fork;
($from, $to) = $child ? ($engine, STDOUT) : (STDIN, $engine);
syswrite($to, $bytes) while sysread($from, $bytes, 65536); $child ? kill(9, $child) : shutdown($engine, 1)
END
chmod +x relay/docker; cli=$(command -v docker); export LOGIN_LOG=$PWD/logins; : >logins
FAR="env PATH=$PWD/wrap:$SANDBOX/ssh/bin:$PWD/relay:$PATH $cli -H ssh://box"
far() { $FAR "$@"; }
logins() { echo "logins: $(wc -l <logins)"; }
nothing_left() { eventually '! pgrep -f "$SANDBOX/ssh/ss[h]"'; ls "$TMPDIR"; }
api() { curl -sf -o /dev/null --unix-socket "$SANDBOX/docker.sock" -H content-type:application/json -d "$2" "http://e/$1"; }
create() {
  names=$(seq -f c%g "$1")
  for name in $names; do
    api "containers/create?name=$name" '{"Image":"busybox","Cmd":["sh","-c","echo up; exec sleep 300"],"HostConfig":{"NetworkMode":"none"}}'
  done
}
start() { create "$1"; for name in $names; do api "containers/$name/start"; done; }
`;
const sh = (script, env = {}) => sandbox.sh(PRELUDE + script, env);

const CAT = `echo hello | status far run --rm -i --network none busybox sh -c 'cat; exit 3'`;
const TRAPPING = `run --network none busybox sh -c 'trap "echo cleaned; exit 7" INT; echo up; while :; do sleep 0.1; done'`;
const BY_PASSWORD = { SSH_OPTIONS: '-o PubkeyAuthentication=no' };

addition('run logs in once, and leaves nothing behind', async () => {
  expect(await sh(`${CAT}; logins; nothing_left`)).toBe('hello\n[exit 3]\nlogins: 1\n');
});

addition('forty removals share one login', async () => {
  expect(await sh('create 40; far rm $names | wc -l; logins')).toBe('40\nlogins: 1\n');
});

addition('when there are more stop requests than sessions, they wait for a free session', async () => {
  const output = await sh('start 12; far stop -t 1 $names | wc -l; logins');
  expect(output).toBe('12\nlogins: 1\n');
});

addition('more than ten streams open a second login', async () => {
  const output = await sh(`
    start 12; $FAR logs -f $names >out &
    eventually '[ $(grep -c up out) = 12 ]'; kill $!; wait; logins; nothing_left`);
  expect(output).toBe('logins: 2\n');
});

addition('a server that allows one session per login loses no request', async () => {
  const output = await sh(`${CAT}; create 12; far rm $names | wc -l; nothing_left`, {
    SSHD_OPTIONS: '-o MaxSessions=1',
  });
  expect(output).toBe('hello\n[exit 3]\n12\n');
});

addition('a server that allows no session is reported', async () => {
  const output = await sh('far ps 2>&1 | grep -c "open failed"; nothing_left', { SSHD_OPTIONS: '-o MaxSessions=0' });
  expect(output).toBe('1\n');
});

addition("the user's own ControlPath is used, and its connection stays open", async () => {
  const output = await sh(`
    export SSH_OPTIONS="-o ControlMaster=auto -o ControlPath=$PWD/own -o ControlPersist=20"
    far ps -q; far ps -q; logins; $SANDBOX/ssh/bin/ssh -O exit box`);
  expect(output).toBe('logins: 1\nExit request sent.\r\n');
});

addition.for(['100%d $x', 'long'.repeat(25), 'missing/folder'])('TMPDIR may be %s', async (name) => {
  const output = await sh(`TMPDIR=$PWD/$NAME; quiet mkdir "$TMPDIR"; ${CAT}; logins`, { NAME: name });
  expect(output).toBe('hello\n[exit 3]\nlogins: 1\n');
});

addition('only the user can access the folder of the control socket', async () => {
  const output = await sh(`$FAR events & eventually 'ls $TMPDIR/*/socket'; stat -c %a $TMPDIR/*; kill $!; wait`);
  expect(output).toBe('700\n');
});

addition('the password is asked for once, and Ctrl-C then reaches the container', async () => {
  const output = await sh(
    String.raw`
    export FAR; cat >t.sh <<'END'
trap : INT; $FAR ${TRAPPING} >out; echo $? >>out
END
    { eventually 'grep password: screen'; echo sesame; eventually 'grep up out'; printf '\003'; eventually 'grep -x "[0-9]*" out'; } |
      script -qefc 'exec bash t.sh' /dev/null >screen
    grep -c password: screen; cat out; nothing_left`,
    BY_PASSWORD,
  );
  expect(output).toBe('1\nup\ncleaned\n7\n');
});

addition('a failed login is tried once, says why, and leaves nothing behind', async () => {
  const output = await sh('status far rm a b c 2>err; grep -o "Permission denied" err | uniq; logins; nothing_left', {
    ...BY_PASSWORD,
    SSHD_OPTIONS: '-o PasswordAuthentication=no -o KbdInteractiveAuthentication=no',
  });
  expect(output).toBe('[exit 1]\nPermission denied\nlogins: 1\n');
});

const killedBy = (signal) => `
  start 1; $FAR logs -f c1 >out & eventually 'grep up out'; kill -${signal} $!; quiet wait
  eventually '[ -z "$(ls $TMPDIR)" ]'; nothing_left; logins`;

addition.for(['TERM', 'HUP', 'KILL'])('SIG%s leaves nothing behind', async (signal) => {
  expect(await sh(killedBy(signal))).toMatch(/^(.*(Killed|Hangup).*\n)?logins: 1\n$/);
});

addition.for(['TERM', 'KILL'])('SIG%s also ends an ssh that is wrapped in a script', async (signal) => {
  const wrapper = `mkdir wrap; printf '#!/bin/sh\n%s "$@"\nexit\n' $SANDBOX/ssh/bin/ssh >wrap/ssh; chmod +x wrap/ssh`;
  expect(await sh(wrapper + killedBy(signal))).toMatch(/^(.*Killed.*\n)?logins: 1\n$/);
});

addition('a signal during the login leaves nothing behind', async () => {
  const output = await sh(`$FAR ps & eventually '[ -s logins ]'; kill $!; status wait $!; nothing_left`, {
    LOGIN_DELAY: '2',
  });
  expect(output).toBe('[exit 143]\n');
});

addition('a stream fails when its ssh connection is lost', async () => {
  const output = await sh(`
    start 1; $FAR logs -f c1 >out 2>err & eventually 'grep up out'
    quiet $SANDBOX/ssh/bin/ssh -S $TMPDIR/*/socket -O exit box; status wait $!; grep -o 'ssh to box ended' err; nothing_left`);
  expect(output).toBe('[exit 1]\nssh to box ended\n');
});
