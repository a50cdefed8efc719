import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { Environment } from '../base/environment.ts';
import { BerthError } from '../base/errors.ts';
import { readSmallFile } from '../base/small-file.ts';
import type { ConfigFile } from '../config/config-file.ts';
import type { ContextMeta, TlsFiles } from '../config/context-store.ts';
import { defaultConfigDirectory } from '../config/directory.ts';
import { type Endpoint, parseHost, type TlsSettings } from '../engine/endpoint.ts';
import type { GlobalOptions } from './global-flags.ts';

export interface EndpointSources {
  globals: GlobalOptions;
  env: Environment;
  config: ConfigFile;
}

export interface ContextChoice {
  name: string;
  /** A description of the setting that selected this context. */
  reason: string;
}

/** The first of these wins: --context, --host, DOCKER_HOST, DOCKER_CONTEXT, config.json. */
export function chooseContext(sources: EndpointSources): ContextChoice {
  const { globals, env } = sources;
  if (globals.context) return { name: globals.context, reason: 'the --context flag' };
  if (globals.hosts.length > 0) return { name: 'default', reason: 'the --host flag' };
  if (env.DOCKER_HOST) return { name: 'default', reason: 'the DOCKER_HOST variable' };
  if (env.DOCKER_CONTEXT) return { name: env.DOCKER_CONTEXT, reason: 'the DOCKER_CONTEXT variable' };
  const { currentContext } = sources.config;
  if (currentContext) return { name: currentContext, reason: 'currentContext in config.json' };
  return { name: 'default', reason: 'default, as no flag, variable or context names another' };
}

/** The endpoint of the "default" context, which comes from flags and environment variables. */
export function defaultEndpoint(sources: EndpointSources): Endpoint {
  const tls = defaultTls(sources);
  return withTls(defaultHost(sources, tls !== undefined), tls);
}

export function defaultHost({ globals, env }: EndpointSources, usesTls: boolean): Endpoint {
  if (globals.hosts.length > 1) throw new BerthError('Specify only one -H');
  return parseHost(globals.hosts[0] ?? env.DOCKER_HOST ?? '', usesTls);
}

/** Any non-empty value of the variables counts as true, including "0". --tlsverify=false still turns TLS on. */
export function defaultTls({ globals, env }: EndpointSources): TlsSettings | undefined {
  const verify = globals.tlsVerify ?? Boolean(env.DOCKER_TLS_VERIFY);
  if (!(verify || globals.tlsVerify !== undefined || (globals.tls ?? env.DOCKER_TLS))) return undefined;
  // docker chooses this folder before it parses its flags, so --config does not affect it.
  const folder = env.DOCKER_CERT_PATH || defaultConfigDirectory(env);
  const load = (given: string | undefined, name: string, required = false): Buffer | undefined => {
    const path = given?.replace(/^(["'])(.*)\1$/s, '$2') ?? join(folder, name);
    return path && (given || required || existsSync(path)) ? readSmallFile(path) : undefined;
  };
  const ca = load(globals.tlsCa, 'ca.pem', verify);
  return { verify, ca, cert: load(globals.tlsCert, 'cert.pem'), key: load(globals.tlsKey, 'key.pem') };
}

export function storedEndpoint({ docker }: ContextMeta['Endpoints'], files: TlsFiles): Endpoint {
  if (!docker) throw new BerthError('cannot find docker endpoint in context');
  const [ca, cert, key] = ['ca', 'cert', 'key'].map((name) => files.get(`docker/${name}.pem`));
  const verify = !docker.SkipTLSVerify;
  return withTls(parseHost(docker.Host ?? ''), ca || cert || key || !verify ? { ca, cert, key, verify } : undefined);
}

/** Local sockets and ssh never use TLS, whatever is configured. A certificate is used only if its key is present. */
function withTls(endpoint: Endpoint, tls: TlsSettings | undefined): Endpoint {
  if (!tls || endpoint.address.kind !== 'tcp') return endpoint;
  return { ...endpoint, tls: tls.cert && tls.key ? tls : { ca: tls.ca, verify: tls.verify } };
}
