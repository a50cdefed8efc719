import { argument } from '../../src/cli/arguments.ts';
import { BerthCommand, options, paths } from '../../src/cli/command.ts';
import * as networks from '../../src/engine/networks.ts';
import { checkLabel } from '../../src/features/containers/request/parse/variables.ts';
import { addressPools } from '../../src/features/networks/request/address-pools.ts';
import { flag } from '../../src/flags/flag.ts';
import { pairsToMap } from '../../src/values/pairs.ts';

export default class CreateCommand extends BerthCommand {
  static paths = paths('network create');
  static usage = BerthCommand.Usage({ description: 'Create a network for containers' });

  name = argument('NETWORK');

  flags = options({
    driver: flag.string('-d, --driver', 'Network driver to use', {
      default: 'bridge',
      complete: ['bridge', 'ipvlan', 'macvlan', 'overlay'],
    }),
    driverOptions: flag.list('-o, --opt', 'Option for the network driver: key=value', { valueName: 'map' }),
    labels: flag.listOf('--label', 'Set a label on the network: key=value', checkLabel),
    internal: flag.boolean('--internal', 'Isolate the network from external networks'),
    ipv4: flag.optionalBoolean('--ipv4', 'Assign IPv4 addresses on the network', { defaultText: 'true' }),
    ipv6: flag.optionalBoolean('--ipv6', 'Assign IPv6 addresses on the network'),
    attachable: flag.boolean('--attachable', 'Let standalone containers join this swarm network', { since: '1.25' }),
    ingress: flag.boolean('--ingress', "Use the network as the swarm's routing mesh", { since: '1.29' }),
    scope: flag.string('--scope', 'Scope of the network: local or swarm', {
      since: '1.30',
      complete: ['local', 'swarm'],
    }),
    configOnly: flag.boolean(
      '--config-only',
      'Create only a configuration, for other networks to use with --config-from',
      { since: '1.30' },
    ),
    configFrom: flag.string('--config-from', 'Take the configuration from this network', {
      since: '1.30',
      complete: 'networks',
    }),
    ipamDriver: flag.string('--ipam-driver', 'IP address management (IPAM) driver to use', { default: 'default' }),
    ipamOptions: flag.list('--ipam-opt', 'Option for the IPAM driver: key=value', { valueName: 'map' }),
    subnets: flag.commaList('--subnet', 'Subnet of the network, such as 10.9.0.0/24'),
    ranges: flag.commaList('--ip-range', 'Part of a subnet that containers get their addresses from'),
    gateways: flag.commaList('--gateway', 'Gateway address for a subnet'),
    auxiliary: flag.list('--aux-address', 'Address to reserve, so that no container gets it: name=address', {
      valueName: 'map',
    }),
  });

  async execute(): Promise<void> {
    const { io, engine, flags } = this;
    if (flags.ipv4 === false) await engine.require('1.47', '"--ipv4"');
    const { Id, Warning } = await networks.create(engine, {
      Name: this.name,
      Driver: flags.driver,
      Options: pairsToMap(flags.driverOptions),
      Labels: pairsToMap(flags.labels),
      Internal: flags.internal,
      EnableIPv4: flags.ipv4,
      EnableIPv6: flags.ipv6,
      Attachable: flags.attachable,
      Ingress: flags.ingress,
      Scope: flags.scope,
      ConfigOnly: flags.configOnly,
      ConfigFrom: flags.configFrom ? { Network: flags.configFrom } : undefined,
      IPAM: { Driver: flags.ipamDriver, Options: pairsToMap(flags.ipamOptions), Config: addressPools(flags) },
    });
    if (Warning) io.stderr.warn(Warning);
    io.stdout.line(Id);
  }
}
