import type { CreateRequest, PortBinding } from '../../../engine/types/container.ts';
import { flag } from '../../../flags/flag.ts';
import { joinHostPort } from '../../../values/ip.ts';
import { type PortMapping, parseExpose, parsePublish } from './parse/ports.ts';
import { host, setting } from './setting.ts';

function expose({ Config }: CreateRequest, port: string): void {
  Config.ExposedPorts ??= {};
  Config.ExposedPorts[port] = {};
}

/** Writes mappings as -p takes them, with neighbouring ports as one range. */
function formatMappings(mappings: readonly PortMapping[]): string[] {
  const runs: { mapping: PortMapping; count: number }[] = [];
  const shifted = (text: string, by: number): string => text.replace(/^\d+/, (number) => String(Number(number) + by));
  for (const next of mappings.toSorted((a, b) => Number.parseInt(a.port, 10) - Number.parseInt(b.port, 10))) {
    const run = runs.at(-1);
    const follows = run && next.port === shifted(run.mapping.port, run.count) && next.HostIp === run.mapping.HostIp;
    if (follows && !next.HostPort.includes('-') && next.HostPort === shifted(run.mapping.HostPort, run.count))
      run.count++;
    else runs.push({ mapping: next, count: 1 });
  }
  return runs.map(({ mapping: { port, HostIp, HostPort }, count }) => {
    const span = (text: string): string =>
      count > 1 ? text.replace(/^\d+/, (first) => `${first}-${shifted(first, count - 1)}`) : text;
    const outside = HostIp ? joinHostPort(HostIp, span(HostPort)) : span(HostPort);
    return `${outside && `${outside}:`}${span(port).replace(/\/tcp$/, '')}`;
  });
}

export const portSettings = {
  publish: setting(
    flag.list('-p, --publish', 'Publish a container port on the host: [[IP:]HOST_PORT:]PORT[/PROTOCOL]'),
    (specs, request) => {
      const bindings: Record<string, PortBinding[]> = {};
      for (const { port, ...binding } of specs.flatMap(parsePublish)) {
        expose(request, port);
        bindings[port] ??= [];
        bindings[port].push(binding);
      }
      request.HostConfig.PortBindings = bindings;
    },
    ({ HostConfig }) =>
      formatMappings(
        Object.entries(HostConfig.PortBindings ?? {}).flatMap(([port, bindings]) =>
          (bindings ?? []).map((binding) => ({ port, ...binding })),
        ),
      ),
  ),
  expose: setting(
    flag.list('--expose', 'Expose a port or a range of ports, without publishing it'),
    (specs, request) => {
      for (const port of specs.flatMap(parseExpose)) expose(request, port);
    },
    ({ Config, HostConfig }) => {
      const unpublished = Object.keys(Config.ExposedPorts ?? {}).filter(
        (port) => !HostConfig.PortBindings?.[port]?.length,
      );
      return formatMappings(unpublished.map((port) => ({ port, HostIp: '', HostPort: '' })));
    },
  ),
  publishAll: host.field(
    'PublishAllPorts',
    flag.boolean('-P, --publish-all', 'Publish every exposed port on a free port of the host'),
  ),
};
