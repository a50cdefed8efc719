import { expect } from 'vitest';
import { engineRelay } from '../support/engine-relay.ts';
import { addition, useSandbox } from '../support/sandbox.ts';
import { HELPERS } from '../support/upgrade-suite.ts';

const { sh, env } = useSandbox();

const COMPOSE = `compose() { $SANDBOX_PLUGINS/docker-compose "$@"; }`;
const run = (script, variables) => sh(`${HELPERS}\n${COMPOSE}\n${script}`, variables);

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
    upgrade --force app; addresses; quiet docker stop app; upgrade --force app; quiet docker start app; addresses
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
