import type { ComposeFile } from './format/file.ts';
import type { ServiceMount } from './format/mounts.ts';
import type { ComposePort } from './format/ports.ts';
import type { Grant, StackService } from './format/service.ts';
import type { Path } from './yaml/node.ts';

/**
 * Files are merged exactly as docker merges them, which silently drops some settings. This file finds those settings.
 */

export interface Loss {
  path: Path;
  /** Continues a sentence that begins with the key. It never includes a value that could be a password. */
  message: string;
}

/** A value in the earlier files, in the file that is being merged, and in the result. */
type Versions<T> = readonly [earlier: T, later: T, merged: T];

export function lossesOfMerge(...files: Versions<ComposeFile>): Loss[] {
  const [earlier, later, merged] = files;
  const ofServices = [...(later.services ?? [])].flatMap(([name, service]) => {
    const before = earlier.services?.get(name);
    return before ? ofService(['services', name], [before, service, merged.services?.get(name) ?? {}]) : [];
  });
  // A later declaration replaces the earlier one entirely. That is intended if the later one is external.
  const ofDeclarations = (['networks', 'volumes', 'secrets', 'configs'] as const).flatMap((kind) =>
    [...(later[kind] ?? [])].flatMap(([name, declared]) =>
      declared.external ? [] : ofValue([kind, name], [earlier[kind]?.get(name), declared, declared]),
    ),
  );
  return [...ofServices, ...ofDeclarations];
}

function ofService(path: Path, versions: Versions<StackService>): Loss[] {
  const [earlier, later, merged] = versions;
  const found = (key: string, messages: string[]): Loss[] =>
    messages.map((message) => ({ path: [...path, key], message }));
  const hasOtherDriver = earlier.logging?.driver && merged.logging?.driver !== earlier.logging.driver;
  const hasTwoTests = earlier.healthcheck?.test?.length && later.healthcheck?.test?.length;
  return [
    ...found('ports', lostPorts([earlier.ports, later.ports, merged.ports])),
    ...found('secrets', lostGrants([earlier.secrets, later.secrets, merged.secrets])),
    ...found('configs', lostGrants([earlier.configs, later.configs, merged.configs])),
    ...found('volumes', lostMounts([earlier.volumes, later.volumes, merged.volumes])),
    ...found(
      'healthcheck',
      hasTwoTests ? ["has this file's test appended to the earlier one, instead of replacing it"] : [],
    ),
    // A log driver's options are meant to be dropped when another driver replaces it.
    ...ofValue(path, [hasOtherDriver ? { ...earlier, logging: undefined } : earlier, later, merged]),
  ];
}

/** A later file is meant to replace a port that has the same published number and protocol. */
function lostPorts([earlier = [], later = [], merged = []]: Versions<ComposePort[] | undefined>): string[] {
  const protocolOf = ({ protocol }: ComposePort): string => protocol?.toLowerCase() || 'tcp';
  const describe = (port: ComposePort): string =>
    `${port.published ? `${port.published}:` : ''}${port.target ?? 0}/${protocolOf(port)}`;
  const identify = (port: ComposePort): string =>
    port.published ? `${port.published}:/${protocolOf(port)}` : describe(port);
  const [replacing, kept] = [new Set(later.map(identify)), new Set(merged.map(describe))];
  const wanted = [...earlier.filter((port) => !replacing.has(identify(port))), ...later];
  const lost = [...new Set(wanted.map(describe))].filter((port) => !kept.has(port));
  if (lost.length === 0) return [];
  return [
    `loses ${lost.join(', ')}, because merging keeps one port for each published number, and one without a number`,
  ];
}

function lostGrants([earlier = [], later = [], merged = []]: Versions<Grant[] | undefined>): string[] {
  const describe = ({ source, target }: Grant): string => `${source} with the target ${target || source}`;
  const kept = new Set(merged.map(describe));
  return [...new Set([...earlier, ...later].map(describe))]
    .filter((grant) => !kept.has(grant))
    .map((grant) => `loses ${grant}, because merging keeps one entry for each source`);
}

/** A later file is meant to replace a mount that has the same target, but one file may also name a target twice. */
function lostMounts([earlier = [], later = [], merged = []]: Versions<ServiceMount[] | undefined>): string[] {
  const replacing = new Set(later.map(({ target }) => target));
  return [...earlier.filter(({ target }) => !replacing.has(target)), ...later]
    .filter((mount) => !merged.includes(mount))
    .map(({ target }) => `loses a mount at ${target}, because merging keeps one mount for each target`);
}

function fieldsOf(value: unknown): Map<string, unknown> | undefined {
  if (value instanceof Map) return value;
  return value && typeof value === 'object' && !Array.isArray(value) ? new Map(Object.entries(value)) : undefined;
}

function isNonEmpty(value: unknown): boolean {
  const fields = fieldsOf(value);
  return fields ? fields.size > 0 : Array.isArray(value) ? value.length > 0 : Boolean(value);
}

/** Finds the later values that were not applied, and the earlier ones that are gone although nothing replaced them. */
function ofValue(path: Path, versions: Versions<unknown>): Loss[] {
  const [earlier, later, merged] = versions;
  const found = (message: string): Loss[] => [{ path, message }];
  if (merged === undefined && isNonEmpty(later)) return found('is ignored when this file is merged');
  if (merged === undefined && isNonEmpty(earlier))
    return found("is lost when this file is merged; repeat the earlier file's value here to keep it");
  const [before, override, result] = versions.map(fieldsOf);
  if (override && result) {
    return [...new Set([...(before?.keys() ?? []), ...override.keys()])]
      .filter((key) => key !== 'extensions')
      .flatMap((key) => ofValue([...path, key], [before?.get(key), override.get(key), result.get(key)]));
  }
  // An empty mapping or variable is not meant to override anything.
  if (later === undefined || later === null || override) return [];
  const isApplied = Array.isArray(later) ? later.length > 0 || !isNonEmpty(merged) : later === merged;
  return isApplied ? [] : found("keeps the earlier file's value, because this one does not override it in a merge");
}
