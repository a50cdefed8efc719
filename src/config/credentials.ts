import { accessSync, constants } from 'node:fs';
import { delimiter, join } from 'node:path';
import type { Environment } from '../base/environment.ts';
import type { GoType } from '../base/go-json.ts';
import { cut } from '../base/text.ts';
import { findOnPath } from '../base/windows-programs.ts';
import type { RegistryAuth } from '../engine/types/registry.ts';
import { splitUrl } from '../engine/url.ts';
import { joinHostPort } from '../values/ip.ts';
import type { ConfigFile } from './config-file.ts';
import type { HelperWatch } from './credential-helper.ts';
import { decodeReply, replyTypes } from './helper-reply.ts';
import { decodeAuth, encodeAuth } from './stored-auth.ts';

/** The key under which Docker Hub's login is kept. */
export const HUB_SERVER = 'https://index.docker.io/v1/';

/** The user name with which helpers mark an identity token. */
const TOKEN_USER = '<token>';

export function serverKey(domain: string): string {
  return domain === 'docker.io' || domain === 'index.docker.io' ? HUB_SERVER : domain;
}

/** "https://host:5000/v2/" is "host:5000". */
export function hostOf(server: string): string {
  try {
    const { hostname, port } = splitUrl(server);
    if (hostname) return port ? joinHostPort(hostname, port) : hostname;
  } catch {
    // It is a plain host name, not a URL.
  }
  return cut(server, '/')[0];
}

/** Reads and stores logins. config.json decides whether they are kept in that file or by a credential helper. */
export class Credentials {
  constructor(
    private readonly config: ConfigFile,
    private readonly env: Environment,
    private readonly watch: HelperWatch,
    /** Logins that take precedence over the stored ones. */
    private readonly overrides: () => ReadonlyMap<string, RegistryAuth> = () => new Map(),
  ) {}

  helperFor(server: string): string | undefined {
    const { credHelpers } = this.config;
    return (
      (credHelpers && Object.hasOwn(credHelpers, server) ? credHelpers[server] : this.defaultHelper()) || undefined
    );
  }

  async get(server: string): Promise<RegistryAuth> {
    const override = this.overrides().get(server);
    if (override) return override;
    const entries = Object.entries(this.config.auths ?? {});
    const entry = entries.find(([key]) => key === server) ?? entries.find(([key]) => hostOf(key) === server);
    const inFile = entry ? decodeAuth(...entry) : {};
    const helper = this.helperFor(server);
    if (!helper) return inFile;
    const { registrytoken } = inFile;
    const reply = await this.ask(helper, 'get', server, replyTypes.get);
    if (!reply) return { registrytoken };
    const { Username, Secret } = reply;
    const login = Username === TOKEN_USER ? { identitytoken: Secret } : { username: Username, password: Secret };
    return { ...login, serveraddress: server, registrytoken };
  }

  /**
   * Returns every login, because a build may pull from any registry. If a helper fails, only its logins are omitted.
   */
  async all(warn: (error: unknown) => void): Promise<Record<string, RegistryAuth>> {
    const helper = this.defaultHelper();
    const known = helper ? await this.ask(helper, 'list', 'unused', replyTypes.list).catch(warn) : this.config.auths;
    const found: [string, RegistryAuth][] = [];
    const stored = Object.keys({ ...known, ...this.config.credHelpers });
    for (const server of new Set([...stored, ...this.overrides().keys()])) {
      await this.get(server).then((credential) => found.push([server, credential]), warn);
    }
    return Object.fromEntries(found);
  }

  /** Gives the secret to the helper if there is one. Resolves to the change that config.json needs, if any. */
  async store(server: string, login: RegistryAuth): Promise<((config: ConfigFile) => void) | undefined> {
    const { username, password, identitytoken } = login;
    const helper = this.helperFor(server);
    if (helper) {
      const entry = {
        ServerURL: server,
        Username: identitytoken ? TOKEN_USER : username,
        Secret: identitytoken || password,
      };
      await this.run(helper, 'store', JSON.stringify(entry));
    }
    const secrets = encodeAuth(helper ? {} : login);
    const { auths = {} } = this.config;
    const old = Object.hasOwn(auths, server) ? auths[server] : undefined;
    if (old && JSON.stringify(encodeAuth(decodeAuth(server, old))) === JSON.stringify(secrets)) return undefined;
    return (config) => {
      if (helper && helper === this.defaultHelper()) config.credsStore ||= helper;
      const entry = { ...config.auths?.[server], username: undefined, password: undefined, ...secrets };
      config.auths = { ...config.auths, [server]: entry };
    };
  }

  /** Resolves to false if the server has a helper and the helper has no login for it. */
  async eraseFromHelper(server: string): Promise<boolean> {
    const helper = this.helperFor(server);
    return !helper || (await this.run(helper, 'erase', server)) !== undefined;
  }

  /** As in docker, a configuration with no login settings uses the system's keychain if its helper is installed. */
  private defaultHelper(): string | undefined {
    const { credsStore, credHelpers, auths } = this.config;
    if (credsStore || Object.keys({ ...credHelpers, ...auths }).length > 0) return credsStore;
    const onLinux = this.isInstalled('pass') ? 'pass' : 'secretservice';
    const native = process.platform === 'darwin' ? 'osxkeychain' : process.platform === 'win32' ? 'wincred' : onLinux;
    return this.isInstalled(`docker-credential-${native}`) ? native : undefined;
  }

  private isInstalled(program: string): boolean {
    if (process.platform === 'win32') return findOnPath(program, this.env) !== undefined;
    return (this.env.PATH ?? '').split(delimiter).some((folder) => {
      try {
        accessSync(join(folder, program), constants.X_OK);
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

  private async ask<T>(helper: string, action: 'get' | 'list', input: string, as: GoType<T>): Promise<T | undefined> {
    const reply = await this.run(helper, action, input);
    return reply === undefined ? undefined : decodeReply(helper, reply, as);
  }
}
