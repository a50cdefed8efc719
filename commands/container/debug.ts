import { BerthError } from '../../src/base/errors.ts';
import { argument, passedOnArguments } from '../../src/cli/arguments.ts';
import { BerthCommand, options, paths } from '../../src/cli/command.ts';
import { flag } from '../../src/flags/flag.ts';

export default class DebugCommand extends BerthCommand {
  static paths = paths('container debug', 'debug');
  static usage = BerthCommand.Usage({
    description: 'Open a shell with tools in any container or image, even one that has no shell [berth only]',
    examples: [
      ['Open a shell in a running or stopped container', '$0 debug web'],
      ['Run one command', '$0 debug web netstat -tlpn'],
      ['Look inside an image', '$0 debug shop:latest ls -l /app'],
      ['Use your own tools', '$0 debug --image nicolaka/netshoot web'],
    ],
  });

  target = argument('CONTAINER|IMAGE', { complete: 'containers' });
  command = passedOnArguments('[COMMAND...]');

  flags = options({
    image: flag.string('--image', "Take the tools from this image, and find the target's files under /target", {
      complete: 'images',
    }),
  });

  async execute(): Promise<number> {
    const { io, engine, flags, target } = this;
    if (flags.image === '') throw new BerthError('--image is empty; is a shell variable unset?');
    // Users of kubectl put "--" between the target and the command.
    const command = this.command[0] === '--' ? this.command.slice(1) : this.command;
    const { debug } = await import('../../src/features/debug/debug.ts');
    return debug(io, engine, { target, command, toolbox: flags.image });
  }
}
