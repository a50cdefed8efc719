import { expect } from 'vitest';
import { addition, dropIn, useSandbox } from '../support/sandbox.ts';

const { sh: onEngine } = useSandbox();
const other = useSandbox();

const sh = (script) =>
  onEngine(
    `
    init() { quiet docker swarm init --advertise-addr 127.0.0.1 "$@"; }
    fast='--init --no-resolve-image --update-monitor 500ms --rollback-monitor 500ms'
    ${script}`,
    { OTHER_HOST: other.env().DOCKER_HOST, OTHER_PID: other.env().SANDBOX_PID },
  );

dropIn('a swarm is made, changed and left', async () => {
  const output = await sh(`
    docker swarm init --advertise-addr 127.0.0.1 --task-history-limit 3 | head -n 1
    docker swarm update --cert-expiry 48h; docker info -f '{{with .Swarm.Cluster.Spec}}{{.Orchestration.TaskHistoryRetentionLimit}} {{.CAConfig.NodeCertExpiry}}{{end}}'
    [ $(docker swarm join-token -q worker) != $(docker swarm join-token -q --rotate worker) ] && echo rotated
    docker swarm ca >before; docker swarm ca --rotate -q; docker swarm ca | cmp -s - before || echo 'new root'
    node=$(docker node ls -q); docker node update --label-add a=b --availability pause $node
    docker node inspect -f '{{.Spec.Labels}} {{.Spec.Availability}}' self; docker node inspect --pretty self | grep -A1 Labels | head -n 2
    fails docker swarm leave; docker swarm leave -f
  `);
  expect(output).toMatchInlineSnapshot(`
    "Swarm initialized: current node (<id>) is now a manager.
    Swarm updated.
    3 48h0m0s
    rotated
    new root
    <id>
    map[a:b] pause
    Labels:
     - a=b
    [exit 1]
    Node left the swarm.
    "
  `);
});

dropIn('a locked manager waits for its key', async () => {
  const output = await sh(`
    init --autolock; key=$(docker swarm unlock-key -q); $SANDBOX_SCRIPT crash $SANDBOX
    docker info -f '{{.Swarm.LocalNodeState}}'; echo $key | docker swarm unlock; docker info -f '{{.Swarm.LocalNodeState}}'
  `);
  expect(output).toMatchInlineSnapshot(`
    "locked
    active
    "
  `);
});

dropIn('secrets and configs', async () => {
  const output = await sh(`
    init; printf hush | docker secret create -l a=b pw -; echo text >file; docker config create conf file
    docker secret ls --format '{{.Name}} {{.Labels}}'; docker secret inspect pw | grep -c -e hush -e aHVzaA
    docker config ls --format '{{.Name}}'; docker config inspect --pretty conf | tail -n 3
    docker secret rm pw; docker config rm conf
  `);
  expect(output).toMatchInlineSnapshot(`
    "<id>
    <id>
    pw a=b
    0
    conf
    Data:
    text

    pw
    conf
    "
  `);
});

dropIn('service update changes what is named and nothing else', async () => {
  const output = await sh(String.raw`
    init; printf s | quiet docker secret create pw -; quiet docker network create -d overlay net
    quiet docker service create -d --name app --replicas 0 -e A=1 -l a=b -p 8080:80 --secret source=pw,mode=0400 --network net --cap-drop chown \
      --ulimit core=9223372036854775807 --constraint node.role==manager --update-delay 3s --health-cmd true --no-resolve-image busybox sleep 9
    docker service inspect --pretty app
    docker service update -d --env-rm A --env-add B=2 --publish-rm 80 --secret-rm pw --network-rm net --limit-memory 32m --args 'sleep "9 9"' app
    docker service inspect -f '{{json .Spec}}' app | fold -w 110
  `);
  expect(output).toMatchInlineSnapshot(`
    "
    ID:		<id>
    Name:		app
    Labels:
     a=b
    Service Mode:	Replicated
     Replicas:	0
    Placement:
     Constraints:	[node.role==manager]
    UpdateConfig:
     Parallelism:	1
     Delay:		3s
     On failure:	pause
     Monitoring Period: 5s
     Max failure ratio: 0
     Update order:      stop-first
    RollbackConfig:
     Parallelism:	1
     On failure:	pause
     Monitoring Period: 5s
     Max failure ratio: 0
     Rollback order:    stop-first
    ContainerSpec:
     Image:		busybox:latest
     Args:		sleep 9
     Env:		A=1
     Init:		false
    Capabilities:
     Drop: CAP_CHOWN
    Ulimits:
     core: 9223372036854775807:9223372036854775807
    Secrets:
     Target:	pw
      Source:	pw
    Resources:
    Networks: net
    Endpoint Mode:	vip
    Ports:
     PublishedPort = 8080
      Protocol = tcp
      TargetPort = 80
      PublishMode = ingress
     Healthcheck:
      Interval = 0s
      Retries = 0
      StartPeriod =	0s
      Timeout =	0s
      Tests:
    	 Test = CMD-SHELL
    	 Test = true

    app
    {"Name":"app","Labels":{"a":"b"},"TaskTemplate":{"ContainerSpec":{"Image":"busybox:latest","Args":["sleep","9
    9"],"Env":["B=2"],"Init":false,"StopGracePeriod":10000000000,"Healthcheck":{"Test":["CMD-SHELL","true"]},"DNSC
    onfig":{},"Isolation":"default","CapabilityDrop":["CAP_CHOWN"],"Ulimits":[{"Name":"core","Hard":92233720368547
    75807,"Soft":9223372036854775807}]},"Resources":{"Limits":{"MemoryBytes":33554432},"Reservations":{}},"Restart
    Policy":{"Condition":"any","Delay":5000000000,"MaxAttempts":0},"Placement":{"Constraints":["node.role==manager
    "]},"ForceUpdate":0,"Runtime":"container"},"Mode":{"Replicated":{"Replicas":0}},"UpdateConfig":{"Parallelism":
    1,"Delay":3000000000,"FailureAction":"pause","Monitor":5000000000,"MaxFailureRatio":0,"Order":"stop-first"},"R
    ollbackConfig":{"Parallelism":1,"FailureAction":"pause","Monitor":5000000000,"MaxFailureRatio":0,"Order":"stop
    -first"},"EndpointSpec":{"Mode":"vip"}}
    "
  `);
});

dropIn('services converge, log, scale and roll back', async () => {
  const output = await sh(`
    init; docker service create --name app $fast busybox sh -c 'echo hi; sleep 300' | tail -n 1
    docker service logs app | sed 's/[.][^.]*@[^ ]*//'; docker service scale app=2 | sed -n '1p;$p'
    docker service ls --format '{{.Name}} {{.Mode}} {{.Replicas}}'; docker service ps app --format '{{.Name}} {{.DesiredState}}'; docker node ps -q | wc -l
    docker service rollback -d app; docker service inspect -f '{{.Spec.Mode.Replicated.Replicas}}' app
    docker service create --name job --mode replicated-job --no-resolve-image busybox true | tail -n 1; docker service rm app job
  `);
  expect(output).toMatchInlineSnapshot(`
    "verify: Service <id> converged
    app.1    | hi
    app scaled to 2
    verify: Service app converged
    app replicated 2/2
    app.1 Running
    app.2 Running
    2
    app
    1
    job complete
    app
    job
    "
  `);
});

addition('an update that fails or rolls back exits with an error', async () => {
  const output = await sh(`
    init; quiet docker service create -q --name app $fast busybox sleep 300
    status docker service update -q --update-failure-action rollback --args nope app 2>&1 | sed 's/ due to.*//'
    status docker service update -q --update-failure-action pause --args nope app 2>&1 | sed 's/ due to.*//'
    status docker service rollback -q app
  `);
  expect(output).toMatchInlineSnapshot(`
    "app
    service rolled back: rollback completed
    [exit 1]
    app
    service update paused: update paused
    [exit 1]
    app
    [exit 0]
    "
  `);
});

dropIn('a second engine joins, and a service runs on both', async () => {
  const output = await sh(`
    here="nsenter --net=/proc/$SANDBOX_PID/ns/net"; there="nsenter --net=/proc/$OTHER_PID/ns/net"
    $here ip link add one type veth peer name two netns $OTHER_PID
    $here sh -c 'ip address add 10.77.0.1/24 dev one; ip link set one up'; $there sh -c 'ip address add 10.77.0.2/24 dev two; ip link set two up'
    quiet docker swarm init --advertise-addr 10.77.0.1
    docker -H $OTHER_HOST swarm join --token $(docker swarm join-token -q worker) 10.77.0.1:2377
    eventually '[ $(docker node ls | grep -c Ready) = 2 ]'
    docker service create --name both --mode global $fast busybox sleep 300 | tail -n 1
    docker ps -q | wc -l; docker -H $OTHER_HOST ps -q | wc -l
    worker=$(docker node ls -q -f role=worker); docker node promote $worker; eventually 'docker node ls | grep Reachable'
    docker node demote $worker; eventually 'docker -H $OTHER_HOST swarm leave'; eventually "docker node rm -f $worker"; docker node ls -q | wc -l
  `);
  expect(output).toMatchInlineSnapshot(`
    "This node joined a swarm as a worker.
    verify: Service <id> converged
    1
    1
    Node <id> promoted to a manager in the swarm.
    Manager <id> demoted in the swarm.
    1
    "
  `);
});
