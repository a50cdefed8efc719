import { expect } from 'vitest';
import { flagTable, own, prints } from '../../support/flag-table.ts';

const config = (fields) => ({ body: fields });
const host = (fields) => config({ HostConfig: fields });
const endpoint = (fields) => config({ NetworkingConfig: { EndpointsConfig: { front: fields } } });
const health = (fields) => config({ Healthcheck: fields });
const mount = (fields) => host({ Mounts: [fields] });
const MiB = 1024 * 1024;

const processRows = [
  ['--entrypoint sh', config({ Entrypoint: ['sh'] })],
  ["--entrypoint ''", config({ Entrypoint: [''] })],
  ['--user 1:2', config({ User: '1:2' })],
  ['--workdir /w', config({ WorkingDir: '/w' })],
  ['--init', host({ Init: true })],
  ['--init=false', host({ Init: false })],
  ['--interactive', config({ OpenStdin: true, AttachStdin: true, StdinOnce: true })],
  ['--tty', config({ Tty: true })],
  ['--attach STDERR', config({ AttachStdout: false, AttachStderr: true })],
  ['--stop-signal INT', config({ StopSignal: 'INT' })],
  ['--stop-timeout 0', config({ StopTimeout: 0 })],
  ['--rm', host({ AutoRemove: true })],
  ['--restart on-failure:3', host({ RestartPolicy: { Name: 'on-failure', MaximumRetryCount: 3 } })],
  ["--restart ''", host({ RestartPolicy: { Name: '' } })],
  ['--runtime crun', host({ Runtime: 'crun' })],
  ['--isolation process', host({ Isolation: 'process' })],
  ['--cidfile "$PWD/id"', host({ ContainerIDFile: expect.stringMatching(/\/id$/) })],
];

const metadataRows = [
  ['--env A=1 -e A=', config({ Env: ['A='] })],
  ['--env UNSET', config({ Env: ['UNSET'] })],
  [String.raw`--env-file <(printf '# note\n A="1"\nUNSET\nTZ\n') -e A=2`, config({ Env: ['A="1"', 'TZ=UTC', 'A=2'] })],
  own([`--dotenv-file <(echo 'export A="1"')`, config({ Env: ['A=1'] })]),
  ['--label a=1 -l b', config({ Labels: { a: '1', b: '' } })],
  ['--label-file <(echo a=1)', config({ Labels: { a: '1' } })],
  ['--annotation a=1', host({ Annotations: { a: '1' } })],
  ['--log-driver local', host({ LogConfig: { Type: 'local' } })],
  ['--log-opt max-size=1m', host({ LogConfig: { Config: { 'max-size': '1m' } } })],
];

const networkRows = [
  ['--hostname box', config({ Hostname: 'box' })],
  ['--domainname example', config({ Domainname: 'example' })],
  ['--network host', host({ NetworkMode: 'host' })],
  [
    "--network 'name=Front, alias = web,ip=10.0.0.2,driver-opt=a=1,gw-priority=-1'",
    endpoint({ Aliases: ['web'], IPAMConfig: { IPv4Address: '10.0.0.2' }, DriverOpts: { a: '1' }, GwPriority: -1 }),
  ],
  ['--network-alias web --net front', endpoint({ Aliases: ['web'] })],
  ['--ip 10.0.0.2 --net front', endpoint({ IPAMConfig: { IPv4Address: '10.0.0.2' } })],
  ['--ip6 fd00::2 --net front', endpoint({ IPAMConfig: { IPv6Address: 'fd00::2' } })],
  ['--link-local-ip 169.254.0.2 --net front', endpoint({ IPAMConfig: { LinkLocalIPs: ['169.254.0.2'] } })],
  ['--mac-address 02:00:00:00:00:01 --net front', endpoint({ MacAddress: '02:00:00:00:00:01' })],
  ['--link db:sql', host({ Links: ['db:sql'] })],
  ['--link db --net front', endpoint({ Links: ['db'] })],
  ['--dns 2001:DB8:0::1', host({ Dns: ['2001:db8::1'] })],
  ['--dns 127.0.0.1', prints('WARNING: Localhost DNS (127.0.0.1) may fail in containers.')],
  ['--dns-option ndots:2', host({ DnsOptions: ['ndots:2'] })],
  ['--dns-search example.', host({ DnsSearch: ['example'] })],
  ["--add-host 'db=[::1]'", host({ ExtraHosts: ['db:::1'] })],
  [
    '--publish 127.0.0.1:8080:80 -p 80',
    config({
      ExposedPorts: { '80/tcp': {} },
      HostConfig: {
        PortBindings: {
          '80/tcp': [
            { HostIp: '127.0.0.1', HostPort: '8080' },
            { HostIp: '', HostPort: '' },
          ],
        },
      },
    }),
  ],
  ['--expose 53-54/udp', config({ ExposedPorts: { '53/udp': {}, '54/udp': {} } })],
  ['--publish-all', host({ PublishAllPorts: true })],
];

const storageRows = [
  ['--volume data:/data:ro -v /cache', config({ Volumes: { '/cache': {} }, HostConfig: { Binds: ['data:/data:ro'] } })],
  [
    '--mount src=data,dst=/d,ro,volume-nocopy,volume-subpath=s,volume-label=a=1,volume-driver=nfs,volume-opt=o=v',
    mount({
      Type: 'volume',
      Source: 'data',
      Target: '/d',
      ReadOnly: true,
      VolumeOptions: {
        NoCopy: true,
        Subpath: 's',
        Labels: { a: '1' },
        DriverConfig: { Name: 'nfs', Options: { o: 'v' } },
      },
    }),
  ],
  [
    '--mount type=bind,src=/s,dst=/d,consistency=cached,bind-propagation=rslave,bind-recursive=disabled',
    mount({ Consistency: 'cached', BindOptions: { Propagation: 'rslave', NonRecursive: true } }),
  ],
  own(['--mount type=bind,src=/s,dst=/d,bind-create-src', mount({ BindOptions: { CreateMountpoint: true } })]),
  ['--mount type=tmpfs,dst=/d,tmpfs-size=1m,tmpfs-mode=700', mount({ TmpfsOptions: { SizeBytes: MiB, Mode: 0o700 } })],
  ['--mount type=image,src=tools,dst=/d,image-subpath=bin', mount({ ImageOptions: { Subpath: 'bin' } })],
  ['--tmpfs /t:size=1m', host({ Tmpfs: { '/t': 'size=1m' } })],
  ['--volumes-from db:ro', host({ VolumesFrom: ['db:ro'] })],
  ['--volume-driver nfs', host({ VolumeDriver: 'nfs' })],
  ['--read-only', host({ ReadonlyRootfs: true })],
  ['--storage-opt size=1g', host({ StorageOpt: { size: '1g' } })],
];

const resourceRows = [
  ['--cpus 1.5', host({ NanoCpus: 1.5e9 })],
  ['--cpu-shares 2', host({ CpuShares: 2 })],
  ['--cpu-period 3', host({ CpuPeriod: 3 })],
  ['--cpu-quota -1', host({ CpuQuota: -1 })],
  ['--cpu-rt-period 4', host({ CpuRealtimePeriod: 4 })],
  ['--cpu-rt-runtime 5', host({ CpuRealtimeRuntime: 5 })],
  ['--cpuset-cpus 0-1', host({ CpusetCpus: '0-1' })],
  ['--cpuset-mems 0', host({ CpusetMems: '0' })],
  ['--memory 64m', host({ Memory: 64 * MiB })],
  ['--memory-reservation 8m', host({ MemoryReservation: 8 * MiB })],
  ['--memory-swap -1', host({ MemorySwap: -1 })],
  ['--memory-swappiness 0', host({ MemorySwappiness: 0 })],
  ['--blkio-weight 10', host({ BlkioWeight: 10 })],
  ['--pids-limit -1', host({ PidsLimit: -1 })],
  ['--oom-kill-disable', { ...host({ OomKillDisable: true }), output: 'c1\n' }],
  ['--oom-score-adj -5', host({ OomScoreAdj: -5 })],
  ['--shm-size 1m', host({ ShmSize: MiB })],
  ['--ulimit nofile=9 --ulimit nofile=1:2', host({ Ulimits: [{ Name: 'nofile', Soft: 1, Hard: 2 }] })],
  ['--cgroup-parent jobs', host({ CgroupParent: 'jobs' })],
  ['--blkio-weight-device /dev/a:10', host({ BlkioWeightDevice: [{ Path: '/dev/a', Weight: 10 }] })],
  ['--device-read-bps /dev/a:1m', host({ BlkioDeviceReadBps: [{ Path: '/dev/a', Rate: MiB }] })],
  ['--device-write-bps /dev/a:1m', host({ BlkioDeviceWriteBps: [{ Path: '/dev/a', Rate: MiB }] })],
  ['--device-read-iops /dev/a:7', host({ BlkioDeviceReadIOps: [{ Path: '/dev/a', Rate: 7 }] })],
  ['--device-write-iops /dev/a:7', host({ BlkioDeviceWriteIOps: [{ Path: '/dev/a', Rate: 7 }] })],
  ['--gpus all', host({ DeviceRequests: [{ Count: -1, Capabilities: [['gpu']] }] })],
  [
    '--gpus driver=x,device=0,options=a=1',
    host({ DeviceRequests: [{ Driver: 'x', DeviceIDs: ['0'], Options: { a: '1' } }] }),
  ],
  [
    '--device /dev/a:/b:r',
    host({ Devices: [{ PathOnHost: '/dev/a', PathInContainer: '/b', CgroupPermissions: 'r' }] }),
  ],
  ['--device vendor.com/gpu=0', host({ DeviceRequests: [{ Driver: 'cdi', DeviceIDs: ['vendor.com/gpu=0'] }] })],
  ["--device-cgroup-rule 'c 1:3 rw'", host({ DeviceCgroupRules: ['c 1:3 rw'] })],
];

const securityRows = [
  ['--privileged', host({ Privileged: true })],
  ['--cap-add net_admin', host({ CapAdd: ['CAP_NET_ADMIN'] })],
  ['--cap-drop all', host({ CapDrop: ['ALL'] })],
  ['--group-add audio', host({ GroupAdd: ['audio'] })],
  [`--security-opt seccomp=<(echo '{ "a": 1 }')`, host({ SecurityOpt: ['seccomp={"a":1}'] })],
  ['--security-opt systempaths=unconfined', host({ MaskedPaths: [], ReadonlyPaths: [] })],
  ['--sysctl net.core.somaxconn=9', host({ Sysctls: { 'net.core.somaxconn': '9' } })],
  ['--ipc shareable', host({ IpcMode: 'shareable' })],
  ['--pid container:db', host({ PidMode: 'container:db' })],
  ['--uts host', host({ UTSMode: 'host' })],
  ['--userns host', host({ UsernsMode: 'host' })],
  ['--cgroupns private', host({ CgroupnsMode: 'private' })],
];

const healthRows = [
  ['--health-cmd true', health({ Test: ['CMD-SHELL', 'true'] })],
  ['--health-interval 1s', health({ Interval: 1e9 })],
  ['--health-timeout 2s', health({ Timeout: 2e9 })],
  ['--health-start-period 3s', health({ StartPeriod: 3e9 })],
  ['--health-start-interval 4s', health({ StartInterval: 4e9 })],
  ['--health-retries 5', health({ Retries: 5 })],
  ['--no-healthcheck', health({ Test: ['NONE'] })],
];

const creating = {
  args: 'busybox',
  routes: {
    'POST /containers/create': { Id: 'c1' },
    'POST /images/create': { status: 'pulled' },
    'POST /containers/c1/start': {},
    'POST /containers/c1/wait': { StatusCode: 0 },
    'POST /containers/c1/attach': (socket) =>
      socket.end('HTTP/1.1 101 UPGRADED\r\nConnection: Upgrade\r\nUpgrade: tcp\r\n\r\n'),
  },
  request: 'POST /containers/create',
};

flagTable({
  ...creating,
  command: 'container create',
  rows: [
    ...processRows,
    ...metadataRows,
    ...networkRows,
    ...storageRows,
    ...resourceRows,
    ...securityRows,
    ...healthRows,
    ['--name web', { query: { name: 'web' } }],
    ['--platform Linux/aarch64/8', { query: { platform: 'linux/arm64/v8' } }],
    ['--pull always', prints('pulled')],
    ['--use-api-socket', mount({ Type: 'bind', Target: '/var/run/docker.sock' })],
  ],
  variants: [
    {
      headers: { ostype: 'windows' },
      rows: [
        ['--cpu-count 2', host({ CpuCount: 2 })],
        ['--cpu-percent 50', host({ CpuPercent: 50 })],
        ['--io-maxbandwidth 1m', host({ IOMaximumBandwidth: MiB })],
        ['--io-maxiops 7', host({ IOMaximumIOps: 7 })],
        ['--device class/5B45', host({ Devices: [{ PathOnHost: 'class/5B45', PathInContainer: '' }] })],
      ],
    },
    { headers: { 'api-version': '1.41' }, rows: [['--kernel-memory 8m', host({ KernelMemory: 8 * MiB })]] },
    { args: '--pull always busybox', rows: [['--quiet', { output: 'c1\n' }]] },
  ],
  noRequest: {
    '--disable-content-trust': 'engines/faults.test.ts',
    '--replace': 'engines/additions.test.ts',
    '--dry-run': 'engines/additions.test.ts',
  },
});

flagTable({
  ...creating,
  command: 'container run',
  inherits: 'container create',
  rows: [['--detach -i', config({ AttachStdin: false, AttachStdout: false, StdinOnce: false, OpenStdin: true })]],
  variants: [
    { request: 'POST /containers/c1/attach', rows: [['--detach-keys ctrl-x', { query: { detachKeys: 'ctrl-x' } }]] },
  ],
  noRequest: {
    '--sig-proxy': 'engines/lifecycle.test.ts',
    '--min-uptime': 'engines/swap-guarantees.test.ts',
    '--wait': 'engines/additions.test.ts',
    '--wait-timeout': 'engines/additions.test.ts',
  },
  inProcess: false,
});
