import { BERTH_VERSION, DOCKER_VERSION, MAX_API_VERSION } from '../../base/version.ts';
import type { ServerVersion } from '../../engine/types/system.ts';
import { type Alignment, alignColumns } from '../../format/align.ts';
import { typedValue } from '../../format/go/schema.ts';
import { Time } from '../../format/go/time.ts';
import { GoMap, Struct, stringSlice, type Value } from '../../format/go/values.ts';
import { systemSchema } from '../../format/schemas/system.ts';
import type { Template } from '../../format/template/template.ts';
import { type Outline, renderOutline } from '../../listings/outline.ts';
import { HOST_PLATFORM } from '../../values/platform.ts';
import { parseFormat, type Rendering, tryRendering } from '../../verbs/inspect.ts';

const ALIGNMENT: Alignment = { minWidth: 20, padding: 1 };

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

/**
 * Scripts compare Version with docker's, so it is the docker release that berth is compatible with. GoVersion names
 * Node.
 */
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

/** Returns the server as templates see it. Its components include the engine, with a formatted build time. */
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
    Components,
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
  const components = Components?.some(({ Name }) => Name === 'Engine')
    ? Components
    : [...(Components ?? []), { Name: 'Engine', Version, Details }];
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
  return alignColumns(text, ALIGNMENT);
}

/** This is the only template that has a name and an extra function. */
export function parseVersionFormat(format: string): Template {
  const keysOfDetails = (component: Value): Value => {
    const details = component instanceof Struct ? component.field('Details')?.get() : undefined;
    return stringSlice(details instanceof GoMap ? details.sorted().map(([key]) => key) : []);
  };
  return parseFormat(format, {
    name: 'version',
    functions: { getDetailsOrder: { params: ['any'], call: keysOfDetails } },
  });
}

/** Tabs in the template's output are aligned, as in the default format. */
export function renderVersions(
  template: Template,
  Client: ClientVersion,
  Server: ServerVersion | undefined,
): Rendering {
  const { text, error } = tryRendering(template, typedValue({ Client, Server }, 'system.versionInfo', systemSchema));
  return { text: alignColumns(`${text}\n`, ALIGNMENT), error };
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
