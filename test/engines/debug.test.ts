import { describe, expect } from 'vitest';
import { HELPER_PRELUDE, useEveryEngine } from '../support/helper-tests.ts';
import { addition } from '../support/sandbox.ts';

const engines = useEveryEngine();

/**
 * `bare` imports an image that has no shell, and only a web server. `web [FLAG...]` runs it. `session TARGET` opens a
 * session in the background, whose process ID is then in $session. `snapshots` counts the temporary images.
 */
const PRELUDE = `${HELPER_PRELUDE}
bare() {
  mkdir -p root/etc; cp $SANDBOX/rootfs/bin/busybox root/httpd; echo setting >root/etc/app.conf; ln -s /etc/app.conf root/link
  tar -C root -c . | quiet docker import -c 'ENTRYPOINT ["/httpd","-f","-p","127.0.0.1:8080","-h","/etc"]' "$@" - bare
}
web() { quiet docker run -d --name web --network none --stop-timeout 0 "$@" bare; }
session() {
  (exec docker debug "$@" sh -c 'echo in; sleep 300' >said 2>err) & session=$!
  eventually 'grep in said'; rm said
}
snapshots() { docker images -aq --filter label=berth.snapshot | wc -l; }
`;
const on = (engine) => (script) => engine.sh(PRELUDE + script);
const snapshotNotice = (reason) =>
  `${reason}, so this is a snapshot of it with its volumes. Changes outside volumes are lost on exit.\n`;

describe.for(Object.keys(engines))('on the %s engine', (kind) => {
  const sh = on(engines[kind]);

  addition('debug sees the files, variables, processes and network of a locked-down container', async () => {
    const output = await sh(`
      bare; web -e 'MODE=a b' -u 1000 -w /etc --read-only --cap-drop ALL --security-opt no-new-privileges
      before=$(docker diff web | sort)
      status docker debug web sh -c 'cat /link app.conf; echo "$MODE"; ps | grep -c "[/]httpd -f"; wget -qO- 127.0.0.1:8080/app.conf; exit 7'
      [ "$(docker diff web | sort)" = "$before" ] && echo unchanged; helpers`);
    expect(output).toBe('setting\nsetting\na b\n1\nsetting\n[exit 7]\nunchanged\n');
  });

  addition('a stopped container is opened as a snapshot with its volumes, and is left as it was', async () => {
    const output = await sh(`
      quiet docker run --name job --network none -e MODE=prod -v /data -v named:/named:ro busybox \
        sh -c 'echo crashed >/tmp/core; echo kept >/data/f; rm /bin/sh /bin/cat; exit 3'
      record() { docker inspect -f '{{json .State}}' job; docker diff job | sort; docker images -aq; docker volume ls -q; }
      before=$(record)
      docker debug job sh -c 'cat /tmp/core /data/f; echo $MODE; echo x >/tmp/scratch; echo mended >/data/f; touch /named/f 2>&1'
      [ "$(record)" = "$before" ] && echo unchanged; helpers; docker cp job:/data/f - | tar xO`);
    expect(output).toBe(
      `${snapshotNotice('job is not running')}crashed\nkept\nprod\ntouch: /named/f: Read-only file system\nunchanged\nmended\n`,
    );
  });

  addition('an image is opened without its entrypoint, and commands come from a pipe', async () => {
    expect(
      await sh(`bare; echo 'cat /link; ps | grep -c "[/]httpd -f"; exit 5' | status docker debug bare; helpers`),
    ).toBe('setting\n0\n[exit 5]\n');
  });

  addition('SIGKILL leaves nothing running, and the next use removes what is left', async () => {
    const output = await sh(`
      bare; web; quiet docker create --name job --network none bare
      for target in web job; do session $target; kill -KILL $session; quiet wait $session; done 2>/dev/null
      eventually '[ -z "$(helpers --filter status=running)" ]'; docker top web | grep -c sleep
      ${kind === 'podman' ? 'docker debug web true' : `eventually '[ -z "$(helpers)" ]'`}; helpers; snapshots`);
    expect(output).toBe('0\n0\n');
  });

  addition('recreate ignores a session, which then says why it ended', async () => {
    const output = await sh(`
      bare; web; session web
      docker recreate --all --force --min-uptime 0s; status wait $session; cat err; docker ps -a --format '{{.Names}}'`);
    expect(output).toBe('web\n[exit 137]\nThe debug session ended, because web stopped or restarted.\nweb\n');
  });

  addition('--image keeps the toolbox, and shows a running or stopped target under /target', async () => {
    const output = await sh(`
      bare; web -u 1000 -e MODE=prod -e LD_PRELOAD=/lib/app.so; quiet docker create --name job --network none -e MODE=job bare
      for target in web job; do
        docker debug --image busybox $target sh -c 'cat /target/etc/app.conf; echo $MODE $LD_PRELOAD; ls /bin/busybox'
      done; helpers`);
    expect(output).toBe(
      'The files of web are under /target.\nsetting\nprod\n/bin/busybox\n' +
        `${snapshotNotice('job is not running')}The files of job are under /target.\nsetting\njob\n/bin/busybox\n`,
    );
  });

  addition('the right files are found with --init, --pid host and --pid container, and while paused', async () => {
    const output = await sh(`
      bare; idle other --network none
      for flag in ${kind === 'podman' ? '' : '--init'} --pid=host --pid=container:other; do
        web $flag; docker debug web cat /link; quiet docker rm -f web
      done | uniq -c | awk '{print $2}'
      ${kind === 'podman' ? 'echo setting' : 'web; quiet docker pause web; docker debug web cat /link; quiet docker unpause web'}`);
    expect(output).toBe('setting\nsetting\n');
  });
});

describe.for(['classic', 'containerd'])('on the %s store', (kind) => {
  const sh = on(engines[kind]);

  addition('a container that keeps crashing is opened as a snapshot, and goes on restarting', async () => {
    const output = await sh(`
      quiet docker run -d --name loop --network none --restart always busybox sh -c 'echo boom >/tmp/why; exit 1'
      eventually '[ $(docker inspect -f {{.RestartCount}} loop) -ge 2 ]'
      docker debug loop cat /tmp/why; docker inspect -f '{{.State.Running}}' loop; helpers; snapshots`);
    expect(output).toBe(`${snapshotNotice('loop keeps restarting')}boom\ntrue\n0\n`);
  });

  addition('a stopped container is opened after its image has been removed', async () => {
    const output = await sh(`
      bare; quiet docker create --name job --network none bare; quiet docker rmi -f bare
      docker debug job cat /link 2>/dev/null; helpers; snapshots`);
    expect(output).toBe('setting\n0\n');
  });

  addition('an image of another architecture is opened with the native tools', async () => {
    expect(await sh('bare --platform linux/s390x; docker debug bare cat /link')).toBe('setting\n');
  });
});

describe('on the classic engine', () => {
  const sh = on(engines.classic);

  addition(
    'a terminal gets a shell of its size that saves no history, and a redirected command gets exact bytes',
    async () => {
      const output = await sh(String.raw`
      bare; web -e HOME=/etc
      { eventually 'grep "[#$] " screen'; printf 'stty size\nexit 4\n'; eventually 'test -e ended'; } |
        script -qefc 'stty rows 30 cols 100; docker debug web; echo "ended $?"; touch ended' /dev/null >screen
      tr -d '\r' <screen | grep -oE '^30 100$|ended 4'
      terminal 'docker debug web cat /httpd >copy' </dev/null; cmp copy root/httpd && echo equal; docker diff web`);
      expect(output).toBe('30 100\nended 4\nequal\n');
    },
  );

  addition("a command's flags, quotes and errors are its own", async () => {
    const output = await sh(`
      bare; web; docker debug web -- echo --image '$HOME' 'a  b'; fails_with 'bash: not found' docker debug web bash`);
    expect(output).toBe('--image $HOME a  b\n[exit 127]\n');
  });

  addition('a mount or a network that keeps a container from starting is left out of its snapshot', async () => {
    const output = await sh(`
      bare; mkdir gone kept; echo kept >kept/f; echo x >file; quiet docker network create lost
      quiet docker create --name job --network lost -v $PWD/gone:/gone -v $PWD/kept:/kept -v $PWD/file:/etc bare
      rmdir gone; quiet docker network rm lost
      docker debug job cat /kept/f /link 2>err; grep -o '^WARNING: /[a-z]* is left out' err | sort; ls -d gone* 2>/dev/null; helpers`);
    expect(output).toBe('kept\nsetting\nWARNING: /etc is left out\nWARNING: /gone is left out\n');
  });

  addition("a snapshot reaches the container's networks, but takes neither its names nor its labels", async () => {
    const output = await sh(`
      bare; quiet docker network create one; quiet docker network create two; idle db --network two
      quiet docker create --name job --network one --network-alias shop -l com.docker.compose.project=shop -p 8080:80 bare
      docker network connect two job; quiet docker debug job ping -c 1 db && echo reached
      session job; docker ps -q --filter label=com.docker.compose.project=shop; docker port $(helpers)
      docker inspect -f '{{.NetworkSettings.Networks.one.DNSNames}}' $(helpers) | grep -cE 'shop|job'`);
    expect(output).toBe('reached\n0\n');
  });

  addition("a snapshot keeps a volume's subpath when the mount's target ends in a slash", async () => {
    const output = await sh(`
      docker run --rm --network none -v data:/data busybox sh -c 'mkdir /data/app; touch /data/app/mine /data/other'
      quiet docker create --name job --network none --mount src=data,dst=/data/,volume-subpath=app busybox
      docker debug job ls /data 2>/dev/null`);
    expect(output).toBe('mine\n');
  });

  addition('an anonymous volume survives when its container is removed during the session', async () => {
    const output = await sh(`
      quiet docker run --name job --network none -v /data busybox sh -c 'echo precious >/data/f'
      session job; quiet docker rm job; kill $session; status wait $session; helpers
      docker run --rm --network none -v $(docker volume ls -q):/data busybox cat /data/f`);
    expect(output).toBe('[exit 143]\nprecious\n');
  });

  addition('two sessions do not disturb each other, and selections skip their helpers', async () => {
    const output = await sh(`
      bare; web; session web; docker debug web cat /link; helpers | wc -l
      docker stop --all --dry-run; docker logs --filter 'name!=nothing'
      fails_with 'is a helper of "docker debug"' docker recreate --force $(helpers)`);
    expect(output).toBe('setting\n1\nweb\n[exit 1]\n');
  });

  addition('a container or an image that was committed from a helper is never swept', async () => {
    const output = await sh(`
      bare; session bare; quiet docker commit $(helpers); saved=$(docker images -qf dangling=true); kill $session; wait $session
      quiet docker run --name mine --network none --entrypoint /.berth-tools/bin/true $saved
      quiet docker debug bare true; state mine; docker images -qf dangling=true`);
    expect(output).toBe('/mine exited\n<id>\n');
  });

  addition('the tools image and a target image are pulled when they are missing', async () => {
    const output = await sh(`
      bare; for name in busybox:1.37.0-musl app; do
        docker tag $([ $name = app ] && echo bare || echo busybox) 127.0.0.1:5000/library/$name
        quiet docker push 127.0.0.1:5000/library/$name; quiet docker rmi 127.0.0.1:5000/library/$name
      done
      BERTH_TOOLS_IMAGE= docker debug app cat /link 2>err; grep Unable err`);
    expect(output).toBe(
      "setting\nUnable to find image 'app:latest' locally\nUnable to find image 'busybox:1.37.0-musl' locally\n",
    );
  });

  addition('a wrong target or tools image gets an error that names it, and leaves nothing behind', async () => {
    const output = await sh(`
      bare; web; quiet docker create --name job --network none bare
      fails_with '^No such container or image: 127.0.0.1:5000/nothing' docker debug 127.0.0.1:5000/nothing
      fails_with 'value is empty' docker debug "$UNSET"
      fails_with 'image is empty' docker debug --image "$UNSET" web
      fails_with 'image of --image: it has no "sh"' docker debug --image bare web
      BERTH_TOOLS_IMAGE=127.0.0.1:5000/nothing fails_with 'Set BERTH_TOOLS_IMAGE to' docker debug web
      for target in web job; do BERTH_TOOLS_IMAGE=bare fails_with 'must name a static busybox' docker debug $target; done
      mkdir -p linked/bin; cp root/httpd linked/busybox; for name in sh chroot; do ln -s /busybox linked/bin/$name; done
      tar -C linked -c . | quiet docker import - linked
      for target in web job; do BERTH_TOOLS_IMAGE=linked fails_with 'must name a static busybox' docker debug $target; done
      helpers; snapshots`);
    expect(output).toBe(`${'[exit 1]\n'.repeat(9)}0\n`);
  });

  addition('over ssh, it opens a stopped container, and leaves nothing running after SIGKILL', async () => {
    const output = await sh(`
      bare; web; quiet docker create --name job --network none bare
      export LOGIN_LOG=$PWD/logins PATH=$SANDBOX/ssh/bin:$PATH
      docker -H ssh://box debug job cat /link 2>/dev/null; wc -l <logins
      { DOCKER_HOST=ssh://box session web; kill -KILL $session; wait $session; } 2>/dev/null
      eventually '[ -z "$(helpers)" ]'`);
    expect(output).toBe('setting\n1\n');
  });

  addition('an installed plugin keeps the short form', async () => {
    const output = await sh(String.raw`
      bare; web; mkdir -p $DOCKER_CONFIG/cli-plugins; plugin=$DOCKER_CONFIG/cli-plugins/docker-debug
      printf '#!/bin/sh\n[ $1 = debug ] && exec echo plugin\necho %q' '{"SchemaVersion":"0.1.0","Vendor":"test"}' >$plugin
      chmod +x $plugin; docker debug web; docker container debug web cat /link`);
    expect(output).toBe('plugin\nsetting\n');
  });
});
