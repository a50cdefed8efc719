import { expect } from 'vitest';
import { dropIn, useSandbox } from '../support/sandbox.ts';

const { sh } = useSandbox();

/**
 * `make NAME DESCRIPTION` creates a plugin that only listens on its socket. That is enough for the engine to enable it.
 */
const PRELUDE = `
trap 'quiet docker plugin rm -f $(docker plugin ls -q)' EXIT
mkdir -p p/rootfs; cp -L --parents /usr/bin/perl $(ldd /usr/bin/perl | grep -o '/[^ ]*') p/rootfs
cat >p/rootfs/listen <<'END'
$SIG{TERM} = sub { exit };
socket S, 1, 1, 0; bind S, pack('S Z108', 1, '/run/docker/plugins/p.sock'); listen S, 5; sleep;
END
make() {
  echo '{"description": "'$2'", "entrypoint": ["/usr/bin/perl", "/listen"], "network": {"type": "host"},
    "interface": {"socket": "p.sock", "types": ["docker.logdriver/1.0"]},
    "env": [{"name": "LEVEL", "value": "low", "settable": ["value"]}]}' >p/config.json
  quiet docker plugin create $1 p
}
show() { docker plugin inspect -f '{{.Name}} {{.Config.Description}} {{.Enabled}} {{.Settings.Env}}' "$@"; }
`;

dropIn('a plugin is created, set, enabled, disabled and removed', async () => {
  const output = await sh(`${PRELUDE}
    make shelf first; docker plugin set shelf LEVEL=high; docker plugin enable shelf; show shelf
    fails_with 'is enabled' docker plugin rm shelf; docker plugin disable shelf; docker plugin rm shelf; docker plugin ls -q`);
  expect(output).toBe('shelf\nshelf:latest first true [LEVEL=high]\n[exit 1]\nshelf\nshelf\n');
});

dropIn('a plugin is pushed, installed and upgraded, and keeps its settings', async () => {
  const output = await sh(`${PRELUDE}
    r=127.0.0.1:5000/shelf
    for v in 1 2; do make $r:$v v$v; quiet docker plugin push $r:$v; quiet docker plugin rm $r:$v; done
    echo y | docker plugin install --disable --alias mine $r:1 LEVEL=high | sed -n '2p;$p'; show mine
    docker plugin upgrade --grant-all-permissions --skip-remote-check mine $r:2 | tail -n 1; show mine`);
  expect(output.split('\n')).toEqual([
    ' - network: [host]',
    'Installed plugin 127.0.0.1:5000/shelf:1',
    'mine:latest v1 false [LEVEL=high]',
    'Upgraded plugin mine:latest to 127.0.0.1:5000/shelf:2',
    'mine:latest v2 false [LEVEL=high]',
    '',
  ]);
});

dropIn('templates see a plugin as a struct', async () => {
  const output = await sh(`${PRELUDE}
    make shelf first; docker inspect --type plugin -f '{{len .ID}} {{.Config.Network}} {{.Config.Interface.Types}}' shelf
    docker plugin inspect -f '{{range .Config.Interface.Types}}{{.Prefix}} {{.Capability}} {{.Version}}{{end}}' shelf`);
  expect(output).toBe('64 {host} [docker.logdriver/1.0]\ndocker logdriver 1.0\n');
});
