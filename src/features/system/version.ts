import { BERTH_VERSION, DOCKER_VERSION, MAX_API_VERSION } from '../../base/version.ts';
import type { ServerVersion } from '../../engine/types/system.ts';
import { alignColumns } from '../../format/align.ts';
import { Time } from '../../format/go/time.ts';
import { type Outline, renderOutline } from '../../listings/outline.ts';
import { HOST_PLATFORM } from '../../values/platform.ts';

export interface ClientVersion {
  Version: string;
  BerthVersion: string;
  ApiVersion?: string;
  DefaultAPIVersion: string;
  GitCommit: string;
  GoVersion: string;
  Os: string;
  Arch: string;
  Context: string;
}

export const CLIENT_FIELDS =
  'Platform?:*types.Platform Version BerthVersion APIVersion/ApiVersion? DefaultAPIVersion GitCommit GoVersion Os Arch BuildTime? Context';

/** Scripts compare Version with docker's, so that is the release we stand in for. GoVersion names our runtime. */
export function clientVersion(Context: string, ApiVersion?: string): ClientVersion {
  const { os: Os, architecture: Arch } = HOST_PLATFORM;
  const build = { GitCommit: `berth-${BERTH_VERSION}`, GoVersion: `node${process.versions.node}` };
  return {
    Version: DOCKER_VERSION,
    BerthVersion: BERTH_VERSION,
    ApiVersion,
    DefaultAPIVersion: MAX_API_VERSION,
    ...build,
    Os,
    Arch,
    Context,
  };
}

/** The server as templates see it: the engine is always the first component, with its build time spelled out. */
export function withEngineComponent(server: ServerVersion): ServerVersion {
  const {
    Version,
    ApiVersion,
    MinAPIVersion = '',
    GitCommit,
    GoVersion,
    Os,
    Arch,
    BuildTime = '',
    Experimental = false,
    Components = [],
  } = server;
  const Details = {
    ApiVersion,
    MinAPIVersion,
    GitCommit,
    GoVersion,
    Os,
    Arch,
    BuildTime,
    Experimental: String(Experimental),
  };
  const components = Components.some(({ Name }) => Name === 'Engine')
    ? Components
    : [{ Name: 'Engine', Version, Details }, ...Components];
  const spelled = (text = ''): string =>
    Time.parse(text).isZero ? text : Time.parse(text).format('Mon Jan _2 15:04:05 2006');
  return {
    ...server,
    Components: components.map((part) =>
      part.Name === 'Engine'
        ? { ...part, Details: { ...part.Details, BuildTime: spelled(part.Details?.BuildTime) } }
        : part,
    ),
  };
}

export function describeVersions(client: ClientVersion, server: ServerVersion | undefined): string {
  const downgrade = client.ApiVersion === MAX_API_VERSION ? '' : ` (downgraded from ${MAX_API_VERSION})`;
  const text = renderOutline([
    'Client:',
    ` Version:\t${client.Version}`,
    ` berth version:\t${client.BerthVersion}`,
    ` API version:\t${client.ApiVersion}${downgrade}`,
    ` Node version:\t${process.versions.node}`,
    ` OS/Arch:\t${client.Os}/${client.Arch}`,
    ` Context:\t${client.Context}`,
    server && [
      `\nServer:${server.Platform?.Name ? ` ${server.Platform.Name}` : ''}`,
      server.Components?.map(describeComponent),
    ],
  ]);
  return alignColumns(text, { minWidth: 20, padding: 1 });
}

function describeComponent({ Name, Version, Details = {} }: NonNullable<ServerVersion['Components']>[number]): Outline {
  const { ApiVersion, MinAPIVersion, GoVersion, GitCommit, BuildTime, Os, Arch, Experimental } = Details;
  const ofEngine = {
    'API version': `${ApiVersion} (minimum version ${MinAPIVersion})`,
    'Go version': GoVersion,
    'Git commit': GitCommit,
    Built: BuildTime,
    'OS/Arch': `${Os}/${Arch}`,
    Experimental,
  };
  const details = Name === 'Engine' ? Object.entries(ofEngine) : Object.entries(Details).sort();
  return [` ${Name}:`, `  Version:\t${Version}`, details.map(([label, value]) => `  ${label}:\t${value ?? ''}`)];
}
