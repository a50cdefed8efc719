import type { ConfigFile } from './config-file.ts';

/** Returns config.json's proxy variables for this engine as "NAME=value", each in upper case and in lower case. */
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
