import { expect } from 'vitest';
import { addition, dropIn, useSandbox } from '../support/sandbox.ts';

const { sh: onEngine } = useSandbox();
const other = useSandbox();

const sh = (script) =>
  onEngine(
    `
    printf 1234 >pin.txt
    cat >s.yml <<'END'
services:
  till:
    image: busybox
    command: sleep 300
    init: true
    environment: [B=2, A=1]
    networks: [host]
    secrets: [pin]
    configs: [sign]
    volumes: ["cash:/cash"]
    ulimits: {nofile: 500}
    healthcheck: {disable: true}
    logging: {driver: json-file}
    deploy:
      mode: global
      update_config: {monitor: 500ms}
      restart_policy: {delay: 1s}
      resources: {limits: {memory: 64M}}
networks: {host: {external: true}}
volumes: {cash: }
secrets: {pin: {file: pin.txt}}
configs: {sign: {file: pin.txt}}
END
    deploy() { docker stack deploy --resolve-image never -c s.yml "$@" shop; }
    ${script}`,
    { OTHER_HOST: other.env().DOCKER_HOST, OTHER_PID: other.env().SANDBOX_PID },
  );

dropIn('a stack runs on two engines, keeps its tasks when it is deployed again, and can be removed', async () => {
  const output = await sh(`
    here="nsenter --net=/proc/$SANDBOX_PID/ns/net"; there="nsenter --net=/proc/$OTHER_PID/ns/net"
    $here ip link add one type veth peer name two netns $OTHER_PID
    $here sh -c 'ip address add 10.77.0.1/24 dev one; ip link set one up'; $there sh -c 'ip address add 10.77.0.2/24 dev two; ip link set two up'
    quiet docker swarm init --advertise-addr 10.77.0.1
    quiet docker -H $OTHER_HOST swarm join --token $(docker swarm join-token -q worker) 10.77.0.1:2377
    eventually '[ $(docker node ls | grep -c Ready) = 2 ]'
    deploy -q --detach=false
    docker stack ls; docker stack services --format '{{.Name}} {{.Replicas}}' shop
    docker -H $OTHER_HOST exec $(docker -H $OTHER_HOST ps -q) cat /run/secrets/pin /sign; echo
    docker stack ps -q shop >before; deploy -q --detach=false; docker stack ps -q shop | cmp - before && echo 'the same tasks'
    docker stack rm --detach=false shop; docker ps -q; docker -H $OTHER_HOST ps -q
  `);
  expect(output).toBe(`Creating secret shop_pin
Creating config shop_sign
Creating service shop_till
NAME      SERVICES
shop      1
shop_till 2/2
12341234
Updating service shop_till (id: <id>)
the same tasks
Removing service shop_till
Removing secret shop_pin
Removing config shop_sign
`);
});

addition('--dry-run reports only what has changed in the file', async () => {
  const output = await sh(`
    quiet docker swarm init --advertise-addr 127.0.0.1
    sed -i 's/^services:/&\\n  idle: {image: busybox, ports: [{target: 80, protocol: UDP}], isolation: HyperV, volumes: [{type: bind, source: \\/a, target: \\/a, consistency: cached, bind: {}}], deploy: {replicas: 0, rollback_config: {}}}\\n  job: {image: busybox, networks: [host], deploy: {mode: replicated-job}}/' s.yml
    quiet deploy; sed -i 's/A=1/A=2/' s.yml; deploy --dry-run
  `);
  expect(output).toBe(`Would keep secret shop_pin (its value cannot be compared)
Would keep config shop_sign
Would keep service shop_idle
Would run job shop_job again
Would update service shop_till: Env
`);
});

addition('--detach=false returns when tasks will not be restarted, and fails if those tasks failed', async () => {
  const output = await onEngine(`
    quiet docker swarm init --advertise-addr 127.0.0.1
    deploy() {
      echo "services: {a: {image: busybox, command: '$2', networks: [host], deploy: {$3}}}" >$1.yml
      echo 'networks: {host: {external: true}}' >>$1.yml
      docker stack deploy -q --detach=false --resolve-image never -c $1.yml $1 2>&1 >/dev/null | cut -d: -f2-3 >$1.out
      echo "$1: exit \${PIPESTATUS[0]}" >>$1.out
    }
    limited='restart_policy: {condition: on-failure, max_attempts: 1, delay: 100ms}'
    deploy finished true "$limited" &
    deploy failed false "$limited" &
    deploy job false "mode: replicated-job, $limited" &
    deploy global false "mode: global-job, $limited" &
    wait; cat finished.out failed.out job.out global.out
  `);
  expect(output).toBe(`finished: exit 0
 a task failed and will not be restarted: task
failed: exit 1
 job failed: task
job: exit 1
 job failed: task
global: exit 1
`);
});
