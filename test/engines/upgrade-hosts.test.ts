import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { dirname } from 'node:path';
import { pipeline } from 'node:stream';
import { expect, onTestFinished } from 'vitest';
import { engineRelay } from '../support/engine-relay.ts';
import { addition, useSandbox } from '../support/sandbox.ts';
import { berth } from '../support/shell.ts';
import { HELPERS } from '../support/upgrade-suite.ts';

const { sh, env } = useSandbox();

const COMPOSE = `compose() { $SANDBOX_PLUGINS/docker-compose "$@"; }`;
const run = (script, variables) => sh(`${HELPERS}\n${COMPOSE}\n${script}`, variables);

/** Stands in for a socket proxy. Resolves to the variables that reach the engine through it. */
async function tcpRelay() {
  const server = createServer({ allowHalfOpen: true }, (client) => {
    pipeline(client, connect(env().DOCKER_HOST.replace('unix://', '')), client, () => client.destroy());
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());
  const { port } = server.address();
  return { PORT: String(port), DOCKER_HOST: `tcp://127.0.0.1:${port}` };
}

addition('an upgraded Compose service has its configs and secrets, and compose up leaves it alone', async () => {
  const output = await run(`
    docker tag busybox app; cat >compose.yaml <<END
name: shop
services:
  vpn: {image: app, command: sleep 300, init: true, network_mode: none, secrets: [token], configs: [{source: c, target: /etc/app.conf}]}
  web: {image: app, command: sleep 300, init: true, network_mode: "service:vpn"}
configs: {c: {content: "hello\\n"}}
secrets: {token: {environment: TOKEN}}
END
    export TOKEN=s3cret; quiet compose up -d
    for version in 2 3; do release app "ENV V=$version"; upgrade --all; done
    docker exec shop-vpn-1 cat /etc/app.conf /run/secrets/token; echo; shares shop-web-1 shop-vpn-1 net
    before=$(docker ps -qf name=vpn); quiet compose up -d; docker ps -q | grep -cxF "$before"
    docker recreate --keep-old --force shop-web-1 2>&1 | head -n 1 | cut -d: -f1
  `);
  expect(output).toBe(`${'shop-vpn-1\nshop-web-1\n'.repeat(2)}hello
s3cret
shop-web-1 shares net with shop-vpn-1
1
shop-web-1 belongs to a Compose project, so it cannot be kept
`);
});

addition('a selection skips a foreground job, and names a dependent that it cannot mend', async () => {
  const output = await run(`
    service vpn busybox; service held --network container:vpn -l berth.recreate=false busybox
    docker run --rm --init --name job busybox sleep 300 & eventually 'state job | grep running'
    outcomes --all --force --min-uptime 0; cat said; state job
  `);
  expect(output).toMatchInlineSnapshot(`
    "vpn recreated
    held skipped
    job skipped
    [exit 0]
    WARNING: held lost its --network container:vpn, and was left alone because it has the label berth.recreate=false. To mend it: docker recreate --force --network container:vpn held
    job is skipped, because it is a job: it runs in the foreground with --rm
    /job running
    "
  `);
});

addition('a selection skips the container that berth runs in, and naming it is an error', async () => {
  // The container borrows the host's programs and libraries, so that berth can run in it.
  const shared = ['/usr', '/lib', '/lib64', dirname(process.execPath), dirname(berth)].filter(existsSync);
  const output = await run(`
    service updater ${[...new Set(shared)].map((path) => `-v ${path}:${path}:ro`).join(' ')} -v $SANDBOX/docker.sock:/engine.sock busybox
    service web busybox
    inside() { docker exec -e PATH=/bin:${dirname(process.execPath)} updater sh -c '"$@"' - ${berth} -H unix:///engine.sock recreate --force --min-uptime 0 "$@"; }
    inside --all --format '{{.Name}} {{.Outcome}}' 2>/dev/null | sort; inside updater 2>&1 | head -n 1; state updater
  `);
  expect(output).toBe(`updater skipped
web recreated
updater is the container that this command runs in; replace it from outside
/updater running
`);
});

addition('a socket proxy that carries the connection is skipped, and naming it is an error', async () => {
  const output = await run(
    `
    service proxy -p 127.0.0.1:$PORT:2375 busybox; service web busybox
    outcomes --all --force --min-uptime 0 | sort; upgrade --force proxy 2>&1 | head -n 1 | cut -d'(' -f1; state proxy
  `,
    await tcpRelay(),
  );
  expect(output).toBe(`[exit 0]
proxy skipped
web recreated
proxy cannot be stopped, because this command reaches the engine through it
/proxy running
`);
});

addition('--platform linux/arm64 does not accept a local image for linux/arm/v7', async () => {
  const output = await run(`
    tar c -T /dev/null | quiet docker import --platform linux/arm/v7 - small; quiet docker create --name app busybox true
    docker recreate app --image small --platform linux/arm64 --pull never 2>&1 | head -n 1
  `);
  expect(output).toBe('small is for linux/arm/v7, and not for linux/arm64; --platform chooses one\n');
});

addition('a link works after its target is recreated', async () => {
  const output = await run(`
    service db busybox; service web --link db:store busybox; service filler busybox
    upgrade db -e V=2; address=$(docker inspect -f '{{.NetworkSettings.Networks.bridge.IPAddress}}' db)
    docker exec web grep -c "^$address.store" /etc/hosts
  `);
  expect(output).toBe('db\nweb was recreated to mend its --link db:store.\n1\n');
});

addition('a chosen MAC address is kept on each network, and a generated one is not made fixed', async () => {
  const output = await run(`
    one=$(docker network create one); quiet docker network create two; quiet docker network create three
    service app --network name=$one,mac-address=02:00:00:00:00:01 --network name=two,mac-address=02:00:00:00:00:02 --network three busybox
    addresses() { docker inspect -f '{{with .NetworkSettings.Networks}}{{.one.MacAddress}} {{.two.MacAddress}}{{end}}' app; }
    generated() { docker inspect -f '{{.NetworkSettings.Networks.three.MacAddress}}' app; }
    before=$(generated); upgrade --force app; addresses; [ "$(generated)" = "$before" ] && echo "fixed: $before"
    quiet docker stop app; upgrade --force app; quiet docker start app; addresses
  `);
  expect(output).toBe('app\n02:00:00:00:00:01 02:00:00:00:00:02\n'.repeat(2));
});

addition.for([
  ['new', 'MINE=mine V=2'],
  ['keep', 'MINE=mine V=1'],
])('when the old image is gone, --image-defaults %s decides, and is remembered', async ([answer, variables]) => {
  const output = await run(`
    release app 'ENV V=1'; quiet docker create --name web -e MINE=mine app
    quiet docker rmi -f $(docker images -q app); release app 'ENV V=2'
    docker recreate web 2>&1 | grep -c -e --image-defaults; docker recreate web --image-defaults ${answer}
    quiet docker rmi -f $(docker images -q app); release app 'ENV V=2 OTHER=1'; docker recreate web
    docker inspect -f '{{json .Config.Env}}' web | grep -oE '(MINE|V)=\\w+' | sort | xargs
  `);
  expect(output).toBe(`1\nweb\nweb\n${variables}\n`);
});

addition('--format json gives one result for each container, and a wrong field changes nothing', async () => {
  const output = await run(`
    quiet docker create --name app busybox; release other 'ENV V=1'
    fails docker recreate app --image other --format '{{.Nmae}}'; docker recreate app --image other --format json
  `);
  expect(output).toMatchInlineSnapshot(`
    "[exit 64]
    {"Name":"app","NewImage":"sha256:<id>","OldImage":"sha256:<id>","Outcome":"recreated","Reason":"its image changed"}
    "
  `);
});

addition('recreate --all makes fewer than 40 calls for each running container', async () => {
  const calls = [];
  const relay = await engineRelay(env().DOCKER_HOST, (call) => calls.push(call));
  const output = await run(`
    docker tag busybox app; for n in 1 2 3 4 5 6; do service app$n --restart always -v /data app; done; release app 'ENV V=2'
    docker -H ${relay} recreate --all --min-uptime 0 --format '{{.Outcome}}' | uniq -c | xargs
  `);
  expect(output).toBe('6 recreated\n');
  expect(calls.length).toBeLessThan(6 * 40);
});
