import { accessSync, constants } from 'node:fs';
import { delimiter, join } from 'node:path';
import type { Environment } from '../base/environment.ts';
import { BerthError } from '../base/errors.ts';
import { cut } from '../base/text.ts';
import type { RegistryAuth } from '../engine/types/registry.ts';
import type { Config, StoredAuth } from './config-file.ts';
import type { HelperWatch } from './credential-helper.ts';

/** The key under which Docker Hub's login is kept. */
export const HUB_SERVER = 'https://index.docker.io/v1/';

/** The user name with which helpers mark an identity token. */
const TOKEN_USER = '<token>';

export function serverKey(domain: string): string {
  return domain === 'docker.io' || domain === 'index.docker.io' ? HUB_SERVER : domain;
}

/** "https://host:5000/v2/" is "host:5000". */
export function hostOf(server: string): string {
  return cut(server.replace(/^\w+:\/\//, ''), '/')[0];
}

/** Logins, wherever config.json says they are kept: in itself, or with a credential helper. */
export class Credentials {
  constructor(
    private readonly config: Config,
    private readonly env: Environment,
    private readonly watch: HelperWatch,
  ) {}

  helperFor(server: string): string | undefined {
    const { credHelpers } = this.config;
    return (
      (credHelpers && Object.hasOwn(credHelpers, server) ? credHelpers[server] : this.defaultHelper()) || undefined
    );
  }

  async get(server: string): Promise<RegistryAuth> {
    const helper = this.helperFor(server);
    if (helper) {
      const { Username, Secret } = await this.ask<{ Username: string; Secret: string }>(helper, 'get', server);
      if (!Secret) return {};
      return {
        serveraddress: server,
        ...(Username === TOKEN_USER ? { identitytoken: Secret } : { username: Username, password: Secret }),
      };
    }
    const entries = Object.entries(this.config.auths ?? {});
    const entry = entries.find(([key]) => key === server) ?? entries.find(([key]) => hostOf(key) === server);
    return entry ? decode(...entry) : {};
  }

  /** For a build, which may pull from anywhere. A helper that fails costs only its own logins. */
  async all(warn: (error: unknown) => void): Promise<Record<string, RegistryAuth>> {
    const helper = this.defaultHelper();
    const known = helper ? await this.ask(helper, 'list', '').catch(warn) : this.config.auths;
    const found: [string, RegistryAuth][] = [];
    for (const server of Object.keys({ ...known, ...this.config.credHelpers })) {
      await this.get(server).then((credential) => found.push([server, credential]), warn);
    }
    return Object.fromEntries(found);
  }

  /** Gives the secret to the helper if there is one. Resolves to the change that config.json needs. */
  async store(server: string, { username, password, identitytoken }: RegistryAuth): Promise<(config: Config) => void> {
    const helper = this.helperFor(server);
    if (helper) {
      const entry = {
        ServerURL: server,
        Username: identitytoken ? TOKEN_USER : username,
        Secret: identitytoken || password,
      };
      await this.run(helper, 'store', JSON.stringify(entry));
    }
    const secrets: StoredAuth = helper
      ? {}
      : { auth: Buffer.from(`${username}:${password ?? ''}`).toString('base64'), identitytoken };
    const cleared: StoredAuth = {
      auth: undefined,
      username: undefined,
      password: undefined,
      identitytoken: undefined,
      registrytoken: undefined,
    };
    return (config) => {
      if (helper && helper === this.defaultHelper()) config.credsStore ||= helper;
      config.auths = { ...config.auths, [server]: { ...config.auths?.[server], ...cleared, ...secrets } };
    };
  }

  async eraseFromHelper(server: string): Promise<void> {
    const helper = this.helperFor(server);
    if (helper) await this.run(helper, 'erase', server);
  }

  /** As in docker, a configuration that says nothing of logins uses the system's keychain if its helper is installed. */
  private defaultHelper(): string | undefined {
    const { credsStore, credHelpers, auths } = this.config;
    if (credsStore || Object.keys({ ...credHelpers, ...auths }).length > 0) return credsStore;
    const onLinux = this.isInstalled('pass') ? 'pass' : 'secretservice';
    const native = process.platform === 'darwin' ? 'osxkeychain' : process.platform === 'win32' ? 'wincred' : onLinux;
    return this.isInstalled(`docker-credential-${native}`) ? native : undefined;
  }

  private isInstalled(program: string): boolean {
    return (this.env.PATH ?? '').split(delimiter).some((folder) => {
      try {
        accessSync(join(folder, process.platform === 'win32' ? `${program}.exe` : program), constants.X_OK);
        return true;
      } catch {
        return false;
      }
    });
  }

  private async run(
    helper: string,
    action: 'get' | 'store' | 'erase' | 'list',
    input: string,
  ): Promise<string | undefined> {
    return (await import('./credential-helper.ts')).askHelper(helper, action, input, this.watch);
  }

  private async ask<T>(helper: string, action: 'get' | 'list', input: string): Promise<Partial<T>> {
    const reply = await this.run(helper, action, input);
    return (await import('./credential-helper.ts')).parseHelperReply<T>(helper, reply);
  }
}

function decode(serveraddress: string, stored: StoredAuth | null): RegistryAuth {
  const { auth, username, password, identitytoken, registrytoken } = stored ?? {};
  const [user, secret] = auth ? cut(Buffer.from(String(auth), 'base64').toString(), ':') : [username, password];
  if (auth && secret === undefined)
    throw new BerthError(`config.json: the "auth" of ${serveraddress} is not "user:password" in base64`);
  return { username: user, password: secret?.replace(/\0+$/, ''), serveraddress, identitytoken, registrytoken };
}
