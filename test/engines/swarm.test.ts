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

dropIn('swarm update keeps the settings that it is not given', async () => {
  const output = await sh(`
    init --task-history-limit 3; docker swarm update --cert-expiry 48h
    docker info -f '{{with .Swarm.Cluster.Spec}}{{.Orchestration.TaskHistoryRetentionLimit}} {{.CAConfig.NodeCertExpiry}}{{end}}'
  `);
  expect(output).toBe('Swarm updated.\n3 48h0m0s\n');
});

dropIn('the last manager can leave only with --force', async () => {
  const output = await sh(`
    docker swarm init --advertise-addr 127.0.0.1 | sed -n 1p; fails_with 'last manager' docker swarm leave; docker swarm leave -f
  `);
  expect(output).toBe('Swarm initialized: current node (<id>) is now a manager.\n[exit 1]\nNode left the swarm.\n');
});

dropIn('join tokens are rotated', async () => {
  const output = await sh(`
    init; [ $(docker swarm join-token -q worker) != $(docker swarm join-token -q --rotate worker) ] && echo rotated
  `);
  expect(output).toBe('rotated\n');
});

dropIn('the root certificate is rotated', async () => {
  const output = await sh(`
    init; docker swarm ca >before; docker swarm ca --rotate -q; docker swarm ca | cmp -s - before || echo 'new root'
  `);
  expect(output).toBe('new root\n');
});

dropIn("node update changes a node's labels and availability", async () => {
  const output = await sh(`
    init; quiet docker node update --label-add a=b --availability pause $(docker node ls -q)
    docker node inspect --pretty self | grep -e a=b -e Availability
  `);
  expect(output).toBe(' - a=b\n Availability:         \tPause\n');
});

dropIn('a locked manager stays locked until it is given its key', async () => {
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

dropIn('a secret is listed without its value, and removed', async () => {
  const output = await sh(`
    init; printf hush | docker secret create -l a=b pw -; docker secret ls --format '{{.Name}} {{.Labels}}'
    docker secret inspect pw | grep -c -e hush -e aHVzaA; docker secret rm pw
  `);
  expect(output).toBe('<id>\npw a=b\n0\npw\n');
});

dropIn('a config can be inspected with its content, and removed', async () => {
  const output = await sh(`
    init; echo text >file; docker config create conf file; docker config inspect --pretty conf | tail -n 3; docker config rm conf
  `);
  expect(output).toBe('<id>\nData:\ntext\n\nconf\n');
});

const createApp = String.raw`
    init; printf s | quiet docker secret create pw -; quiet docker network create -d overlay net
    quiet docker service create -d --name app --replicas 0 -e A=1 -l a=b -p 8080:80 --secret source=pw,mode=0400 --network net --cap-drop chown \
      --ulimit core=9223372036854775807 --constraint node.role==manager --update-delay 3s --health-cmd true --no-resolve-image busybox sleep 9`;

dropIn('service inspect --pretty prints a summary of the service', async () => {
  const output = await sh(`${createApp}; docker service inspect --pretty app`);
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

    "
  `);
});

dropIn('service update changes what is named and nothing else', async () => {
  const output = await sh(`${createApp}
    docker service update -d --env-rm A --env-add B=2 --publish-rm 80 --secret-rm pw --network-rm net --limit-memory 32m --args 'sleep "9 9"' app
    docker service inspect -f '{{json .Spec}}' app | fold -w 110
  `);
  expect(output).toMatchInlineSnapshot(`
    "app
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

dropIn('a new service converges, and its log names its task', async () => {
  const output = await sh(`
    init; docker service create --name app $fast busybox sh -c 'echo hi; sleep 300' | tail -n 1
    docker service logs app | sed 's/[.][^.]*@[^ ]*//'
  `);
  expect(output).toBe('verify: Service <id> converged\napp.1    | hi\n');
});

dropIn('service scale waits for the new tasks', async () => {
  const output = await sh(`
    init; quiet docker service create -d --name app --replicas 0 $fast busybox sleep 300; docker service scale app=2 | sed -n '1p;$p'
    docker service ls --format '{{.Name}} {{.Replicas}}'; docker service ps app --format '{{.Name}} {{.DesiredState}}'
  `);
  expect(output).toBe('app scaled to 2\nverify: Service app converged\napp 2/2\napp.1 Running\napp.2 Running\n');
});

dropIn('service rollback undoes the last update', async () => {
  const output = await sh(`
    init; quiet docker service create -d --name app --replicas 0 -u old $fast busybox; quiet docker service update -d -u new app
    docker service rollback -d app; docker service inspect -f '{{.Spec.TaskTemplate.ContainerSpec.User}}' app
  `);
  expect(output).toBe('app\nold\n');
});

dropIn('service create waits until a job is complete', async () => {
  const output = await sh(`
    init; docker service create --name job --mode replicated-job --no-resolve-image busybox true | tail -n 1; docker service rm job
  `);
  expect(output).toBe('job complete\njob\n');
});

addition('an update that fails or rolls back exits with an error', async () => {
  const output = await sh(`
    init; quiet docker service create -q --name app $fast busybox sleep 300
    status docker service update -q --update-monitor 5s --update-failure-action rollback --args nope app 2>&1 | sed 's/ due to.*//'
    status docker service update -q --update-monitor 5s --update-failure-action pause --args nope app 2>&1 | sed 's/ due to.*//'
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
