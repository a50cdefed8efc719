import fc from 'fast-check';

export const text = fc.string({ unit: fc.constantFrom(...`a1 '"$\\,=*é\n`), maxLength: 6 });
const fixed = (...lines) => fc.constantFrom(...lines.map((line) => line.split(' ')));

/** Groups of related flags. A generated container gets one choice from some of the groups. */
const GROUPS = [
  text.map((value) => ['-e', `A=${value}`, '-l', `k=${value}`, '--annotation', `n=${value}`]),
  text.map((value) => ['--health-cmd', `x${value}`, '--health-interval', '1m30s', '--health-retries', '2']),
  text.map((value) => ['--entrypoint', value]),
  fixed('-i', '-t', '-it', '-a stderr', '-a stdin -a stdout'),
  fixed('--rm', '--restart always', '--restart on-failure:3', '--init', '--init=false'),
  fixed('-u 1:2 -w /w --group-add 5', '-h box --domainname d.test', '--stop-signal INT --stop-timeout 0'),
  fixed('-p 80 -p 8000-8002:90-92/udp', '-p [::1]::81 -p 127.0.0.1:7000-7005:80', '--expose 5-7 -P'),
  fixed(
    '-v /a -v data:/d:ro',
    '--tmpfs /t:size=1m --read-only',
    '--mount type=tmpfs,dst=/m,tmpfs-mode=750',
    '--mount src=vol,dst=/v,volume-label=a=b,ro',
  ),
  fixed(
    '-m 64m',
    '-m 64m --memory-swap -1 --memory-reservation 32m',
    '--shm-size 1g --oom-score-adj -5 --pids-limit 9',
  ),
  fixed(
    '--cpus 0.25 -c 512',
    '--cpu-period 50000 --cpu-quota 25000 --cpuset-cpus 0',
    '--ulimit core=-1 --ulimit nofile=5:9',
  ),
  fixed(
    '--network host',
    '--network none',
    '--mac-address 02:42:ac:11:00:09',
    '--network one --network-alias Web --ip 10.9.0.5',
    '--network name=one,gw-priority=2 --network name=two,alias=b',
  ),
  fixed('--add-host a=[::1]', '--dns 192.0.2.1 --dns-search d.test --dns-option ndots:2'),
  fixed(
    '--privileged',
    '--cap-add net_admin --cap-drop all',
    '--security-opt no-new-privileges --security-opt systempaths=unconfined',
    '--pid host --ipc shareable',
  ),
  fixed(
    '--device /dev/null:/dev/n:r --gpus all',
    '--gpus "device=0,1",capabilities=utility --device a.com/b=c',
    '--sysctl kernel.msgmax=9',
  ),
  fixed('--log-driver none', '--log-opt max-size=1m', '--log-driver local'),
];

/** Flags that `create` accepts together. They need the networks that `NETWORKS` creates. */
export const runFlags = fc
  .tuple(...GROUPS.map((group) => fc.option(group, { nil: [], freq: 3 })))
  .map((groups) => groups.flat());

export const NETWORKS = 'docker network create --subnet 10.9.0.0/24 one; docker network create two';

/** A container's settings, with its own short ID masked. */
export function settingsOf({ Config, HostConfig, NetworkSettings, Id }) {
  const text = JSON.stringify({ Config, HostConfig, Networks: NetworkSettings.Networks });
  return JSON.parse(text.replaceAll(Id.slice(0, 12), '<id>'));
}
