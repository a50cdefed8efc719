import type { Config } from './config-file.ts';

const VARIABLES = {
  httpProxy: 'HTTP_PROXY',
  httpsProxy: 'HTTPS_PROXY',
  noProxy: 'NO_PROXY',
  ftpProxy: 'FTP_PROXY',
  allProxy: 'ALL_PROXY',
};

/** The proxy variables that config.json gives containers and builds on this engine, in both cases, as "NAME=value". */
export function proxyVariables({ proxies }: Config, host: string | undefined): string[] {
  const settings = (host && proxies?.[host]) || proxies?.default;
  return Object.entries(VARIABLES).flatMap(([key, name]) =>
    settings?.[key] ? [`${name}=${settings[key]}`, `${name.toLowerCase()}=${settings[key]}`] : [],
  );
}
