import type { CreateRequest, PortBinding } from '../../../engine/types/container.ts';
import { flag } from '../../../flags/flag.ts';
import { type Run, runsOf } from '../../../format/runs.ts';
import { joinHostPort } from '../../../values/ip.ts';
import { type PortMapping, parseExpose, parsePublish } from './parse/ports.ts';
import { host, setting } from './setting.ts';

function expose({ Config }: CreateRequest, port: string): void {
  Config.ExposedPorts ??= {};
  Config.ExposedPorts[port] = {};
}

/** Formats mappings in the syntax of -p, and joins adjacent ports into ranges. */
function formatMappings(mappings: readonly PortMapping[]): string[] {
  const after = (text: string): string => text.replace(/^\d+/, (number) => String(Number(number) + 1));
  const follows = ({ last }: Run<PortMapping>, next: PortMapping): boolean =>
    next.port === after(last.port) &&
    next.HostIp === last.HostIp &&
    !next.HostPort.includes('-') &&
    next.HostPort === after(last.HostPort);
  const sorted = mappings.toSorted((a, b) => Number.parseInt(a.port, 10) - Number.parseInt(b.port, 10));
  return runsOf(sorted, follows).map(({ first, last }) => {
    const span = (key: 'port' | 'HostPort'): string =>
      first[key] === last[key] ? first[key] : `${Number.parseInt(first[key], 10)}-${last[key]}`;
    const outside = first.HostIp ? joinHostPort(first.HostIp, span('HostPort')) : span('HostPort');
    return `${outside && `${outside}:`}${span('port').replace(/\/tcp$/, '')}`;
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
