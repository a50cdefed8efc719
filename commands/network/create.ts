import { BerthCommand, options, type Syntax } from '../../src/cli/command.ts';
import * as networks from '../../src/engine/networks.ts';
import { flag } from '../../src/flags/flag.ts';
import { addressPools } from '../../src/spec/address-pools.ts';
import { checkLabel } from '../../src/spec/parse/variables.ts';
import { pairsToMap } from '../../src/values/pairs.ts';

export default class CreateCommand extends BerthCommand {
  static syntax: Syntax = { args: 'NETWORK' };

  flags = options({
    driver: flag.string('-d, --driver', 'Driver that provides it', {
      default: 'bridge',
      complete: ['bridge', 'ipvlan', 'macvlan', 'overlay'],
    }),
    driverOptions: flag.list('-o, --opt', 'Option of the driver: key=value', { valueName: 'map' }),
    labels: flag.listOf('--label', 'Put a label on it: key=value', checkLabel),
    internal: flag.boolean('--internal', 'Give it no way to the outside'),
    ipv4: flag.optionalBoolean('--ipv4', 'Hand out IPv4 addresses', { defaultText: 'true' }),
    ipv6: flag.optionalBoolean('--ipv6', 'Hand out IPv6 addresses'),
    attachable: flag.boolean('--attachable', 'Let plain containers join a swarm network', { since: '1.25' }),
    ingress: flag.boolean('--ingress', "Make it the swarm's routing mesh", { since: '1.29' }),
    scope: flag.string('--scope', 'Where it exists: local or swarm', { since: '1.30', complete: ['local', 'swarm'] }),
    configOnly: flag.boolean('--config-only', 'Make only a set of settings, for --config-from', { since: '1.30' }),
    configFrom: flag.string('--config-from', 'Take the settings from this network', {
      since: '1.30',
      complete: 'networks',
    }),
    ipamDriver: flag.string('--ipam-driver', 'Driver that hands out its addresses', { default: 'default' }),
    ipamOptions: flag.list('--ipam-opt', 'Option of that driver: key=value', { valueName: 'map' }),
    subnets: flag.commaList('--subnet', 'Its addresses, such as 10.9.0.0/24'),
    ranges: flag.commaList('--ip-range', 'The part of a subnet that containers get addresses from'),
    gateways: flag.commaList('--gateway', 'The gateway of a subnet'),
    auxiliary: flag.list('--aux-address', 'An address to keep from containers: name=address', { valueName: 'map' }),
  });

  async execute(): Promise<void> {
    const { io, engine, flags } = this;
    if (flags.ipv4 === false) await engine.require('1.47', '"--ipv4"');
    const { Id, Warning } = await networks.create(engine, {
      Name: this.arg(0),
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
    if (Warning) io.stderr.line(`WARNING: ${Warning}`);
    io.stdout.line(Id);
  }
}
