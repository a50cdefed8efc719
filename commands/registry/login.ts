import { BerthError, prefixed } from '../../src/base/errors.ts';
import { decodeText } from '../../src/base/text-file.ts';
import { optionalArgument } from '../../src/cli/arguments.ts';
import { BerthCommand, options, paths } from '../../src/cli/command.ts';
import { configPath } from '../../src/config/config-file.ts';
import { type Credentials, HUB_SERVER, hostOf } from '../../src/config/credentials.ts';
import { readConfigForWriting, updateConfig } from '../../src/config/update-config.ts';
import { EngineError } from '../../src/engine/errors.ts';
import * as images from '../../src/engine/images.ts';
import type { RegistryAuth } from '../../src/engine/types/registry.ts';
import { credentialsOf, warnAbout, warnIfVariableWins } from '../../src/features/registry/logins.ts';
import { flag } from '../../src/flags/flag.ts';
import { ask, askSecret } from '../../src/verbs/prompt.ts';

export default class LoginCommand extends BerthCommand {
  static paths = paths('login');
  static usage = BerthCommand.Usage({
    description: 'Log in to a registry, and store the credentials',
    examples: [['Log in with a token from a file', '$0 login -u me --password-stdin registry.example.com < token.txt']],
  });

  server = optionalArgument('SERVER');

  flags = options({
    username: flag.string('-u, --username', 'User name for the registry'),
    password: flag.string(
      '-p, --password',
      'Password or token, or - to read it from stdin; other users can see it in the process list',
    ),
    passwordStdin: flag.optionalBoolean('--password-stdin', 'Read the password or token from stdin'),
  });

  async execute(): Promise<void> {
    const { io } = this;
    const given = await this.givenLogin();
    warnIfVariableWins(io);
    const address = this.server && this.server !== 'docker.io' ? this.server : HUB_SERVER;
    const server = address === HUB_SERVER ? address : hostOf(address);
    const credentials = credentialsOf(io, readConfigForWriting(io.configDirectory));
    const stored: RegistryAuth = given.password ? {} : ((await credentials.get(server).catch(warnAbout(io))) ?? {});
    const accepted =
      (!given.username && !given.password && (await this.tryStored({ ...stored, serveraddress: server }))) ||
      (await this.tryLogin(await this.complete(given, stored, server)));
    await this.save(credentials, server, accepted.login).catch((error: unknown) => {
      throw prefixed('Error saving credentials', error);
    });
    if (accepted.status) io.stdout.line(accepted.status);
  }

  private async save(credentials: Credentials, server: string, login: RegistryAuth): Promise<void> {
    const { io } = this;
    const change = await credentials.store(server, login);
    if (!change) return;
    await updateConfig(io.configDirectory, io.signal, change);
    if (credentials.helperFor(server) || !login.password) return;
    io.stderr.line(
      `WARNING! Your credentials are stored unencrypted in '${configPath(io.configDirectory)}'. A credential helper would keep them safer.`,
    );
  }

  private async givenLogin(): Promise<RegistryAuth> {
    const { io } = this;
    const { username } = this.flags;
    const isDash = this.flags.password === '-';
    const password = isDash ? undefined : this.flags.password;
    const passwordStdin = isDash || this.flags.passwordStdin;
    // As in docker, these two checks also apply to --password-stdin=false.
    if (passwordStdin !== undefined && password !== undefined)
      throw new BerthError('conflicting options: cannot specify both --password and --password-stdin');
    if (passwordStdin !== undefined && username === undefined)
      throw new BerthError('the --password-stdin option requires --username to be set');
    if (username === '' || password === '')
      throw new BerthError(`${username === '' ? 'username' : 'password'} is empty`);
    if (password) io.stderr.line('WARNING! Using --password via the CLI is insecure. Use --password-stdin.');
    if (!passwordStdin) return { username: username?.trim(), password };
    const piped = decodeText(await io.stdin.readAll(), 'stdin', { keepsCarriageReturns: true });
    if (piped.trim() === '') throw new BerthError('password is empty');
    return { username: username?.trim(), password: piped.replace(/\r?\n?$/, '') };
  }

  private async tryStored(stored: RegistryAuth): Promise<Accepted | undefined> {
    const { stderr } = this.io;
    if (!stored.password && !stored.identitytoken) return undefined;
    stderr.line(
      `Authenticating with existing credentials...${stored.username ? ` [Username: ${stored.username}]` : ''}`,
    );
    return this.tryLogin(stored).catch((error: unknown) => {
      if (!(error instanceof EngineError)) throw error;
      stderr.line(
        error.status === 401
          ? 'Stored credentials invalid or expired'
          : `Login did not succeed, error: ${error.message}`,
      );
      return undefined;
    });
  }

  /** Prompts for the values that the flags did not provide. */
  private async complete(given: RegistryAuth, stored: RegistryAuth, serveraddress: string): Promise<RegistryAuth> {
    const { io } = this;
    if (!(given.username && given.password) && !io.stdin.isTerminal)
      throw new BerthError('Error: Cannot perform an interactive login from a non TTY device');
    const username =
      given.username ||
      (await ask(io, stored.username ? `Username (${stored.username}): ` : 'Username: ')) ||
      stored.username;
    if (!username) throw new BerthError('Error: Non-null Username Required');
    const password = given.password || (await askSecret(io, 'Password: '));
    if (!password) throw new BerthError('Error: Password Required');
    return { username, password, serveraddress };
  }

  /** A registry may return a token, which is then stored instead of the password. */
  private async tryLogin(login: RegistryAuth): Promise<Accepted> {
    const { Status, IdentityToken } = await images.login(this.engine, login);
    return {
      status: Status,
      login: IdentityToken ? { username: login.username, identitytoken: IdentityToken } : login,
    };
  }
}

interface Accepted {
  status?: string;
  login: RegistryAuth;
}
