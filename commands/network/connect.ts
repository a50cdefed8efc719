import { BerthCommand, options, type Syntax } from '../../src/cli/command.ts';
import * as networks from '../../src/engine/networks.ts';
import type { EndpointSettings } from '../../src/engine/types/container.ts';
import { flag } from '../../src/flags/flag.ts';
import { parseDriverOption, parseLink } from '../../src/spec/parse/network.ts';

export default class ConnectCommand extends BerthCommand {
  static syntax: Syntax = { args: 'NETWORK CONTAINER', complete: ['networks', 'containers'] };

  flags = options({
    aliases: flag.commaList('--alias', 'Another name for the container on this network'),
    driverOptions: flag.commaList('--driver-opt', "Option of the network's driver: key=value"),
    gatewayPriority: flag.int('--gw-priority', 'The network with the highest gives the container its default route', {
      since: '1.48',
    }),
    ip: flag.string('--ip', 'IPv4 address to give it'),
    ip6: flag.string('--ip6', 'IPv6 address to give it'),
    links: flag.listOf('--link', 'Reach another container by name: CONTAINER[:ALIAS]', parseLink, {
      complete: 'containers',
    }),
    linkLocalIps: flag.commaList('--link-local-ip', 'Link-local address to give it'),
  });

  async execute(): Promise<void> {
    const { flags } = this;
    const unlessEmpty = (list: readonly string[]): string[] | undefined => (list.length > 0 ? [...list] : undefined);
    const EndpointConfig: EndpointSettings = {
      IPAMConfig: { IPv4Address: flags.ip, IPv6Address: flags.ip6, LinkLocalIPs: unlessEmpty(flags.linkLocalIps) },
      Links: unlessEmpty(flags.links),
      Aliases: [...flags.aliases],
      DriverOpts: Object.assign({}, ...flags.driverOptions.map(parseDriverOption)),
      GwPriority: flags.gatewayPriority,
    };
    await networks.connect(this.engine, this.arg(0), { Container: this.arg(1), EndpointConfig });
  }
}
