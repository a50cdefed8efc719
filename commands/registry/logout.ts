import { optionalArgument } from '../../src/cli/arguments.ts';
import { BerthCommand, paths } from '../../src/cli/command.ts';
import { logOut } from '../../src/features/registry/logout.ts';

export default class LogoutCommand extends BerthCommand {
  static paths = paths('logout');
  static usage = BerthCommand.Usage({ description: 'Remove the stored credentials for a registry' });
  static offline = true;

  server = optionalArgument('SERVER');

  async execute(): Promise<void> {
    await logOut(this.io, this.server);
  }
}
