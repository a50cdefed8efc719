import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { Environment } from '../base/environment.ts';
import { BerthError } from '../base/errors.ts';
import { readSmallFile } from '../base/small-file.ts';
import { quote } from '../base/text.ts';
import type { Config } from '../config/config-file.ts';
import type { ContextMeta, TlsFiles } from '../config/context-store.ts';
import { type Endpoint, parseHost, type TlsSettings } from '../engine/endpoint.ts';
import type { GlobalOptions } from './global-flags.ts';

export interface EndpointSources {
  globals: GlobalOptions;
  env: Environment;
  config: Config;
  configDirectory: string;
}

export interface ContextChoice {
  name: string;
  /** What decided it, in words. */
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

/** The endpoint of the context "default", which flags and variables describe. */
export function defaultEndpoint({ globals, env, configDirectory }: EndpointSources): Endpoint {
  if (globals.hosts.length > 1) throw new BerthError('Specify only one -H');
  const verify = globals.tlsVerify ?? Boolean(env.DOCKER_TLS_VERIFY);
  const usesTls = verify || globals.tls || globals.tlsVerify !== undefined || Boolean(env.DOCKER_TLS);
  const endpoint = parseHost(globals.hosts[0] ?? env.DOCKER_HOST ?? '', usesTls);
  if (!usesTls) return endpoint;
  const load = (given: string | undefined, name: string, required = false): Buffer | undefined => {
    const path = given ?? join(env.DOCKER_CERT_PATH || configDirectory, name);
    return path && (given || required || existsSync(path)) ? readSmallFile(path) : undefined;
  };
  const ca = load(globals.tlsCa, 'ca.pem', verify);
  return withTls(endpoint, {
    verify,
    ca,
    cert: load(globals.tlsCert, 'cert.pem'),
    key: load(globals.tlsKey, 'key.pem'),
  });
}

export function storedEndpoint({ Name, Endpoints }: ContextMeta, files: TlsFiles): Endpoint {
  if (!Endpoints.docker) throw new BerthError(`cannot find docker endpoint in context ${quote(Name)}`);
  const endpoint = parseHost(Endpoints.docker.Host ?? '');
  const [ca, cert, key] = ['ca', 'cert', 'key'].map((name) => files.get(`docker/${name}.pem`));
  const verify = !Endpoints.docker.SkipTLSVerify;
  return ca || cert || !verify ? withTls(endpoint, { ca, cert, key, verify }) : endpoint;
}

/** Local sockets and ssh carry no TLS, whatever is configured. A certificate counts only with its key. */
function withTls(endpoint: Endpoint, tls: TlsSettings): Endpoint {
  if (endpoint.address.kind !== 'tcp') return endpoint;
  if (tls.ca && !tls.ca.includes('-----BEGIN')) throw new BerthError('the CA file holds no PEM certificate');
  return { ...endpoint, tls: tls.cert && tls.key ? tls : { ca: tls.ca, verify: tls.verify } };
}
