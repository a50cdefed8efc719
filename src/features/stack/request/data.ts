import { BerthError } from '../../../base/errors.ts';
import { readSmallFile } from '../../../base/small-file.ts';
import { compareText } from '../../../base/text.ts';
import type { ContainerSpec, CredentialSpec, FileTarget } from '../../../engine/types/service-spec.ts';
import type { DataSpec } from '../../../engine/types/swarm.ts';
import { checkGrantTargets } from '../../swarm/request/storage.ts';
import type { DeclaredData } from '../format/file.ts';
import type { StackService } from '../format/service.ts';
import { declaration, plainMap, type Stack, type Within } from './stack.ts';

/** Secrets and configs, and how a service gets them. */

export type DataKind = 'secret' | 'config';

/** Returns the ID of a secret or config, given its name on the engine. Throws if it does not exist. */
export type IdOf = (kind: DataKind, name: string) => string;

export function dataSpec(stack: Stack, kind: DataKind, key: string, declared: DeclaredData): DataSpec {
  const { driver, file = '', template_driver } = declared;
  return {
    Name: stack.nameOf(key, declared),
    Labels: stack.labelled(declared.labels),
    Data: driver ? undefined : stack.at([`${kind}s`, key, 'file'], () => readSmallFile(file).toString('base64')),
    Driver: driver ? { Name: driver, Options: plainMap(declared.driver_opts) } : undefined,
    Templating: template_driver ? { Name: template_driver } : undefined,
  };
}

export function grantsOf(
  stack: Stack,
  service: StackService,
  within: Within,
  idOf: IdOf,
): Pick<ContainerSpec, 'Secrets' | 'Configs' | 'Privileges'> {
  const find = (kind: DataKind, key: string): { source: string; id: string } => {
    const source = stack.nameOf(key, declaration(kind, stack.content[`${kind}s`], key));
    return { source, id: idOf(kind, source) };
  };
  const granted = (kind: DataKind): { source: string; id: string; file: FileTarget }[] => {
    const all = (service[`${kind}s`] ?? []).map(({ source = '', target, uid, gid, mode = 0o444 }, at) => ({
      ...within([`${kind}s`, at], () => find(kind, source)),
      file: { Name: target || source, UID: uid || '0', GID: gid || '0', Mode: Number(mode) },
    }));
    within([`${kind}s`], () => checkGrantTargets(kind, all));
    return all;
  };
  const { credential_spec: credentials = {} } = service;
  const { config } = credentials;
  const runtime = config ? within(['credential_spec', 'config'], () => find('config', config)) : undefined;
  const secrets = granted('secret').map(({ source, id, file }) => ({ File: file, SecretID: id, SecretName: source }));
  const configs = [
    ...granted('config').map(({ source, id, file }) => ({ File: file, ConfigID: id, ConfigName: source })),
    ...(runtime ? [{ Runtime: {}, ConfigID: runtime.id, ConfigName: runtime.source }] : []),
  ];
  const given = { Config: runtime?.id, File: credentials.file, Registry: credentials.registry };
  // Sort them, so that rearranging the file does not restart any task.
  return {
    Secrets: secrets.sort((a, b) => compareText(a.SecretName, b.SecretName)),
    Configs: configs.sort((a, b) => compareText(a.ConfigName, b.ConfigName)),
    Privileges: { CredentialSpec: within(['credential_spec'], () => onlySource(given)) },
  };
}

function onlySource(spec: CredentialSpec): CredentialSpec | null {
  const sources = Object.entries(spec).flatMap(([name, value]) => (value ? `"${name}"` : []));
  if (sources.length < 2) return sources.length > 0 ? spec : null;
  const all = `${sources.slice(0, -1).join(', ')}${sources.length > 2 ? ',' : ''} and ${sources.at(-1)}`;
  throw new BerthError(`invalid credential spec: cannot specify both ${all}`);
}
