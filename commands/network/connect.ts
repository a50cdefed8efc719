import { BerthError } from '../../src/base/errors.ts';
import { cut } from '../../src/base/text.ts';
import { argument } from '../../src/cli/arguments.ts';
import { BerthCommand, options, paths } from '../../src/cli/command.ts';
import * as networks from '../../src/engine/networks.ts';
import type { EndpointSettings } from '../../src/engine/types/container.ts';
import { parseLink } from '../../src/features/containers/request/parse/network.ts';
import { flag } from '../../src/flags/flag.ts';

export default class ConnectCommand extends BerthCommand {
  static paths = paths('network connect');
  static usage = BerthCommand.Usage({ description: 'Add a container to a network' });

  network = argument('NETWORK', { complete: 'networks' });
  container = argument('CONTAINER', { complete: 'containers' });

  flags = options({
    aliases: flag.commaList('--alias', 'Extra host name for the container on this network'),
    driverOptions: flag.commaList('--driver-opt', 'Option for the network driver: key=value'),
    gatewayPriority: flag.int64(
      '--gw-priority',
      'Gateway priority: the network with the highest provides the default route',
      {
        since: '1.48',
        defaultText: '0',
      },
    ),
    ip: flag.string('--ip', 'IPv4 address for the container on this network'),
    ip6: flag.string('--ip6', 'IPv6 address for the container on this network'),
    links: flag.listOf('--link', 'Link to another container: CONTAINER[:ALIAS]', parseLink, {
      complete: 'containers',
    }),
    linkLocalIps: flag.commaList('--link-local-ip', 'Link-local address for the container on this network'),
  });

  async execute(): Promise<void> {
    const { flags } = this;
    const unlessEmpty = (list: readonly string[]): string[] | undefined => (list.length > 0 ? [...list] : undefined);
    const EndpointConfig: EndpointSettings = {
      IPAMConfig: { IPv4Address: flags.ip, IPv6Address: flags.ip6, LinkLocalIPs: unlessEmpty(flags.linkLocalIps) },
      Links: unlessEmpty(flags.links),
      Aliases: [...flags.aliases],
      DriverOpts: Object.fromEntries(flags.driverOptions.map(parseDriverOption)),
      GwPriority: flags.gatewayPriority,
    };
    await networks.connect(this.engine, this.network, { Container: this.container, EndpointConfig });
  }
}

function parseDriverOption(pair: string): [key: string, value: string] {
  const [key, value] = cut(pair, '=');
  if (!key.trim() || value === undefined) throw new BerthError('invalid key/value pair format in driver options');
  return [key.trim(), value.trim()];
}
