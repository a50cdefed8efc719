import { expect } from 'vitest';
import { refusal } from '../../support/fake-engine.ts';
import { filters, flagTable, own, prints } from '../../support/flag-table.ts';

const body = (fields) => ({ body: fields });
const pool = (fields) => body({ IPAM: { Config: [{ Subnet: '10.1.0.0/16', ...fields }] } });

flagTable({
  command: 'network create',
  args: 'front',
  routes: { 'POST /networks/create': { Id: 'n1' } },
  request: 'POST /networks/create',
  rows: [
    ['--driver macvlan', body({ Driver: 'macvlan' })],
    ["--driver ''", body({ Driver: '' })],
    ['--opt parent=eth0', body({ Options: { parent: 'eth0' } })],
    ['--label a=1', body({ Labels: { a: '1' } })],
    ['--internal', body({ Internal: true })],
    ['--ipv4=false', body({ EnableIPv4: false })],
    ['--ipv6=false', body({ EnableIPv6: false })],
    ['--attachable', body({ Attachable: true })],
    ['--ingress', body({ Ingress: true })],
    ['--scope swarm', body({ Scope: 'swarm' })],
    ['--config-only', body({ ConfigOnly: true })],
    ['--config-from base', body({ ConfigFrom: { Network: 'base' } })],
    ['--ipam-driver dhcp', body({ IPAM: { Driver: 'dhcp' } })],
    ['--ipam-opt a=1', body({ IPAM: { Options: { a: '1' } } })],
    ['--subnet 10.1.0.0/16', pool({})],
    ['--subnet unchecked', pool({ Subnet: 'unchecked' })],
    ['--ip-range 10.1.2.0/24 --subnet 10.1.0.0/16', pool({ IPRange: '10.1.2.0/24' })],
    ['--gateway 10.1.0.1 --subnet 10.1.0.0/16', pool({ Gateway: '10.1.0.1' })],
    ['--aux-address nas=10.1.0.9 --subnet 10.1.0.0/16', pool({ AuxiliaryAddresses: { nas: '10.1.0.9' } })],
  ],
});

const endpoint = (fields) => body({ Container: 'web', EndpointConfig: fields });

flagTable({
  command: 'network connect',
  args: 'front web',
  routes: { '*': {} },
  request: 'POST /networks/front/connect',
  rows: [
    ['--alias a,b --alias c', endpoint({ Aliases: ['a', 'b', 'c'] })],
    ["--driver-opt 'A = 1'", endpoint({ DriverOpts: { A: '1' } })],
    ['--gw-priority -1', endpoint({ GwPriority: -1 })],
    ['--ip 10.1.0.2', endpoint({ IPAMConfig: { IPv4Address: '10.1.0.2' } })],
    ['--ip6 fd00::2', endpoint({ IPAMConfig: { IPv6Address: 'fd00::2' } })],
    ['--link db:sql', endpoint({ Links: ['db:sql'] })],
    ['--link-local-ip 169.254.0.2', endpoint({ IPAMConfig: { LinkLocalIPs: ['169.254.0.2'] } })],
  ],
});

flagTable({
  command: 'network disconnect',
  args: 'front web',
  routes: { '*': {} },
  request: 'POST /networks/front/disconnect',
  rows: [['--force', body({ Container: 'web', Force: true })]],
});

flagTable({
  command: 'network rm',
  args: 'front',
  routes: { '*': refusal(404, 'network front not found') },
  request: 'DELETE /networks/front',
  rows: [['--force', { output: '' }]],
});

const network = { Id: 'the-id-of-the-network', Name: 'front' };

flagTable({
  command: 'network ls',
  routes: { 'GET /networks': [network] },
  request: 'GET /networks',
  rows: [
    ['--filter driver=bridge', filters({ driver: 'bridge' })],
    ["--format '{{.Name}}'", { output: 'front\n' }],
    ['--quiet', { output: 'the-id-of-th\n' }],
    ['--no-trunc', prints(network.Id)],
  ],
});

flagTable({
  command: 'network inspect',
  args: 'front',
  routes: { 'GET /networks/front': network },
  request: 'GET /networks/front',
  rows: [
    ['--verbose', { query: { verbose: 'true' } }],
    ["--format '{{.Name}}'", { output: 'front\n' }],
  ],
});

const cluster = (fields) => body({ ClusterVolumeSpec: fields });
const topology = [{ Segments: { zone: 'a', rack: '1' } }];
const ordinary = { body: expect.not.objectContaining({ ClusterVolumeSpec: expect.anything() }) };

flagTable({
  command: 'volume create',
  routes: { 'POST /volumes/create': { Name: 'data' } },
  request: 'POST /volumes/create',
  rows: [
    ['--driver nfs', body({ Driver: 'nfs' })],
    ['--opt o=ro', body({ DriverOpts: { o: 'ro' } })],
    ['--label a=1', body({ Labels: { a: '1' } })],
    ['--name data', body({ Name: 'data' })],
    ['--availability drain', cluster({ Availability: 'drain' })],
    ['--group g', cluster({ Group: 'g' })],
    [
      "--group ''",
      cluster({ Availability: 'active', AccessMode: { Scope: 'single', Sharing: 'none', BlockVolume: {} } }),
    ],
    ['--scope multi', cluster({ AccessMode: { Scope: 'multi' } })],
    ['--sharing all', cluster({ AccessMode: { Sharing: 'all' } })],
    ['--type mount', cluster({ AccessMode: { MountVolume: {} } })],
    ['--limit-bytes 2k', cluster({ CapacityRange: { LimitBytes: 2048 } })],
    ['--required-bytes 1k', cluster({ CapacityRange: { RequiredBytes: 1024 } })],
    ['--secret key=name --group g', cluster({ Secrets: [{ Key: 'key', Secret: 'name' }] })],
    ['--topology-required zone=a,rack=1 --group g', cluster({ AccessibilityRequirements: { Requisite: topology } })],
    ['--topology-preferred zone=a,rack=1 --group g', cluster({ AccessibilityRequirements: { Preferred: topology } })],
    own(['--secret key=name --topology-required zone=a', { ...ordinary, ...prints('WARNING: --secret') }]),
  ],
});

const ClusterVolume = { ID: 'v1', Version: { Index: 7 }, Spec: { Group: 'g', Availability: 'active' } };

flagTable({
  command: 'volume update',
  args: 'data',
  routes: { 'GET /volumes/data': { ClusterVolume }, 'PUT /volumes/v1': {} },
  request: 'PUT /volumes/v1',
  rows: [['--availability pause', { query: { version: '7' }, body: { Spec: { Group: 'g', Availability: 'pause' } } }]],
});

flagTable({
  command: 'volume rm',
  args: 'data',
  routes: { '*': {} },
  request: 'DELETE /volumes/data',
  rows: [['--force', { query: { force: '1' } }]],
});

flagTable({
  command: 'volume ls',
  routes: { 'GET /volumes': { Volumes: [{ Name: 'data', Driver: 'csi', ClusterVolume }] } },
  request: 'GET /volumes',
  rows: [
    ['--filter dangling=true', filters({ dangling: 'true' })],
    ["--format '{{.Driver}}'", { output: 'csi\n' }],
    ['--quiet', { output: 'data\n' }],
    ['--cluster', prints('AVAILABILITY')],
  ],
});

flagTable({
  command: 'volume inspect',
  args: 'data',
  routes: { 'GET /volumes/data': { Name: 'data' } },
  request: 'GET /volumes/data',
  rows: [["--format '{{.Name}}'", { output: 'data\n' }]],
});

const experimental = { headers: { 'docker-experimental': 'true' }, routes: { '*': [] } };

flagTable({
  ...experimental,
  command: 'checkpoint create',
  args: 'web one',
  request: 'POST /containers/web/checkpoints',
  rows: [
    ['--checkpoint-dir /saved', body({ CheckpointID: 'one', CheckpointDir: '/saved' })],
    ['--leave-running', body({ Exit: false })],
  ],
});

flagTable({
  ...experimental,
  command: 'checkpoint ls',
  args: 'web',
  request: 'GET /containers/web/checkpoints',
  rows: [['--checkpoint-dir /saved', { query: { dir: '/saved' } }]],
});

flagTable({
  ...experimental,
  command: 'checkpoint rm',
  args: 'web one',
  request: 'DELETE /containers/web/checkpoints/one',
  rows: [['--checkpoint-dir /saved', { query: { dir: '/saved' } }]],
});
