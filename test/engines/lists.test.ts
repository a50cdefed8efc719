import { describe, expect } from 'vitest';
import { addition, useSandbox } from '../support/sandbox.ts';

const engines = { classic: useSandbox(), containerd: useSandbox('containerd'), podman: useSandbox('podman') };

const CONTAINERS = `
  start() { quiet docker run -d --network none --stop-timeout 0 --name "$@" busybox sh -c "echo from $1; exec sleep 300"; }
  start db -l keep=yes; start web -l keep=no; start job
  names() { docker ps --format '{{.Names}}' "$@" | sort | xargs; }`;

describe.for(Object.keys(engines))('negative filters on the %s engine', (kind) => {
  const { sh } = engines[kind];

  addition('they leave containers out of ps, selections and logs', async () => {
    const output = await sh(`${CONTAINERS}
      names -f 'label!=keep'; names -f 'label!=keep=yes'; names -f 'name!=db' -f 'name!=job'; names -f label=keep -f 'name!=web'
      docker logs --filter 'name!=db' --filter 'name!=web'
      docker stop --filter 'name!=db' | xargs; names; names -a -f 'status!=running'; names -n 1 -f 'name!=job' -f 'name!=web'`);
    expect(output).toBe('job\njob web\nweb\ndb\njob | from job\njob web\ndb\njob web\ndb\n');
  });

  addition('they leave out volumes, networks and images', async () => {
    const output = await sh(`
      for kind in volume network; do
        quiet docker $kind create --label keep kept; quiet docker $kind create other
        docker $kind ls -f 'label!=keep' --format '{{.Name}}' | grep -xE 'kept|other'
      done
      echo x >f; tar c f | quiet docker import -c 'LABEL keep=yes' - kept
      for filter in 'label!=keep' 'reference!=busybox'; do docker images -f $filter --format '{{.Repository}}' | sed 's|.*/||'; done`);
    expect(output).toBe('other\nother\nbusybox\nkept\n');
  });
});

addition.for(['classic', 'containerd'])(
  'on the %s store, reference!= leaves out only the names that match',
  async (kind) => {
    const output = await engines[kind].sh(`
    docker tag busybox app:1; docker tag busybox app:2
    for name in busybox busybox:latest app:1; do docker images -f "reference!=$name" --format '{{.Repository}}:{{.Tag}}' | sort | xargs; done
    docker images --tree -f 'reference!=busybox' | grep -c busybox`);
    expect(output).toBe('app:1 app:2\napp:1 app:2\napp:2 busybox:latest\n0\n');
  },
);

addition('an empty value or an unknown key is refused, and prune keeps its own meaning of !=', async () => {
  const output = await engines.classic.sh(`${CONTAINERS}
    for command in ps images 'volume ls' 'network ls' logs 'rm -f' recreate; do
      for filter in "label!=$UNSET" "label!=keep=$UNSET"; do fails_with 'empty value' docker $command --filter "$filter"; done
    done | uniq
    fails_with 'invalid filter' docker rm -f --filter 'lable!=keep'; names
    quiet docker stop --all; quiet docker container prune -f --filter 'label!=keep'; names -a`);
  expect(output).toBe('[exit 1]\n[exit 1]\ndb job web\ndb web\n');
});

addition('BERTH_PS=compact acts only on a terminal, and gives way to flags', async () => {
  const output = await engines.classic.sh(String.raw`
    idle web -p 8080:80; export BERTH_PS=compact NO_COLOR=1
    first() { head -n 1 | cut -c1-4; }
    docker ps | first; terminal 'docker ps' | first; terminal 'docker ps --compact=false' | first; terminal 'docker ps --no-trunc' | first
    terminal 'docker ps --format {{.Names}}'; terminal 'docker ps -q'
    terminal 'docker ps' | grep -c $'\e\[32mUp'; NO_COLOR= terminal 'docker ps' | grep -c $'\e\[32mUp'
    COLUMNS=30 docker ps --compact | head -n 1 | xargs; BERTH_PS=small terminal 'docker ps' | head -n 1`);
  expect(output).toBe(
    'CONT\nNAME\nCONT\nCONT\nweb\n<id>\n0\n1\nNAME STATUS PORTS\nWARNING: BERTH_PS is "small", but its only value is "compact"\n',
  );
});
