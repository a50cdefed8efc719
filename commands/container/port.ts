import { BerthError, withPrefix } from '../../src/base/errors.ts';
import { cut } from '../../src/base/text.ts';
import { argument, optionalArgument } from '../../src/cli/arguments.ts';
import { BerthCommand, paths } from '../../src/cli/command.ts';
import * as containers from '../../src/engine/containers.ts';
import { compareNaturally } from '../../src/format/human.ts';
import { joinHostPort } from '../../src/values/ip.ts';
import { parseInteger } from '../../src/values/numbers.ts';

export default class PortCommand extends BerthCommand {
  static paths = paths('container port', 'port');
  static usage = BerthCommand.Usage({ description: "List a container's published ports" });

  container = argument('CONTAINER', { complete: 'running-containers' });
  port = optionalArgument('PRIVATE_PORT[/PROTO]');

  async execute(): Promise<void> {
    const { container: name, port: wanted } = this;
    const ports = (await containers.inspect(this.engine, name)).NetworkSettings.Ports ?? {};
    const addresses = (port: string): string[] =>
      (ports[port] ?? []).map(({ HostIp, HostPort }) => joinHostPort(HostIp, HostPort));
    const lines = wanted
      ? addresses(this.portName(wanted))
      : Object.keys(ports).flatMap((port) => addresses(port).map((address) => `${port} -> ${address}`));
    if (wanted && lines.length === 0) throw new BerthError(`Error: No public port '${wanted}' published for ${name}`);
    for (const line of lines.sort(compareNaturally)) this.io.stdout.line(line);
  }

  private portName(text: string): string {
    const [number, protocol] = cut(text, '/');
    withPrefix(`Error: invalid port (${number})`, () => parseInteger(number, { unsigned: true, bits: 16 }));
    return `${number}/${protocol || 'tcp'}`;
  }
}
