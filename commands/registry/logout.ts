import { optionalArgument } from '../../src/cli/arguments.ts';
import { BerthCommand, paths } from '../../src/cli/command.ts';
import { HUB_SERVER, hostOf, serverKey } from '../../src/config/credentials.ts';
import { readConfigForWriting, updateConfig } from '../../src/config/update-config.ts';
import { credentialsOf, warnAbout } from '../../src/features/registry/logins.ts';

export default class LogoutCommand extends BerthCommand {
  static paths = paths('logout');
  static usage = BerthCommand.Usage({ description: 'Remove the stored credentials for a registry' });
  static offline = true;

  server = optionalArgument('SERVER');

  async execute(): Promise<void> {
    const { io } = this;
    const server = this.server && this.server !== HUB_SERVER ? serverKey(hostOf(this.server)) : HUB_SERVER;
    const config = readConfigForWriting(io.configDirectory);
    io.stdout.line(`Removing login credentials for ${server}`);
    // Old releases of docker kept the address as it was typed.
    const isForServer = (key: string): boolean => hostOf(key) === hostOf(server);
    const keys = Object.keys(config.auths ?? {}).filter(isForServer);
    const credentials = credentialsOf(io, config);
    for (const key of new Set([server, ...keys])) await credentials.eraseFromHelper(key).catch(warnAbout(io));
    if (keys.length === 0) return;
    await updateConfig(io.configDirectory, io.signal, (fresh) => {
      fresh.auths = Object.fromEntries(Object.entries(fresh.auths ?? {}).filter(([key]) => !isForServer(key)));
    });
  }
}
