import type { ConfigFile } from './config-file.ts';

/** The proxy variables that config.json gives containers and builds on this engine, in both cases, as "NAME=value". */
export function proxyVariables({ proxies }: ConfigFile, host: string | undefined): string[] {
  const settings = (host && proxies?.[host]) || proxies?.default;
  const { httpProxy, httpsProxy, noProxy, ftpProxy, allProxy } = settings ?? {};
  const variables = {
    HTTP_PROXY: httpProxy,
    HTTPS_PROXY: httpsProxy,
    NO_PROXY: noProxy,
    FTP_PROXY: ftpProxy,
    ALL_PROXY: allProxy,
  };
  return Object.entries(variables).flatMap(([name, value]) =>
    value ? [`${name}=${value}`, `${name.toLowerCase()}=${value}`] : [],
  );
}
