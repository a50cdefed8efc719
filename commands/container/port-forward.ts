import { argument, argumentList } from '../../src/cli/arguments.ts';
import { BerthCommand, options, paths } from '../../src/cli/command.ts';
import { flag } from '../../src/flags/flag.ts';

export default class PortForwardCommand extends BerthCommand {
  static paths = paths('container port-forward', 'port-forward');
  static usage = BerthCommand.Usage({
    description: 'Forward local ports to a running container, without publishing them [berth only]',
    examples: [
      ['Reach a database on a server at 127.0.0.1:5432', '$0 -H ssh://prod port-forward db 5432'],
      ['Forward local port 8080 to port 80, and a free local port to 9090', '$0 port-forward web 8080:80 :9090'],
    ],
  });

  container = argument('CONTAINER', { complete: 'running-containers' });
  ports = argumentList('[LOCAL]:REMOTE', { shown: '[LOCAL]:REMOTE [[LOCAL]:REMOTE...]' });

  flags = options({
    addresses: flag.list('--address', 'Listen on these IP addresses, separated by commas, or on localhost', {
      complete: ['localhost', '0.0.0.0', '127.0.0.1', '::1'],
      defaultText: '127.0.0.1',
    }),
  });

  async execute(): Promise<void> {
    const { forwardPorts } = await import('../../src/features/forward/forward.ts');
    await forwardPorts(this.io, this.engine, this.container, this.ports, this.flags.addresses);
  }
}
