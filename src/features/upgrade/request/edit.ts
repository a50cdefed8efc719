import { cut } from '../../../base/text.ts';
import type { CreateRequest, MountPoint } from '../../../engine/types/container.ts';
import { cleanTarget } from '../../../values/mount-target.ts';
import { isJoinable } from '../../containers/request/carried-over.ts';
import { formatAttachment, parseAttachment } from '../../containers/request/parse/network.ts';
import { detach, emptyRequest } from '../../containers/request/request.ts';
import { flagTexts, isDetached } from '../../containers/request/runlike.ts';
import type { RequestInputs } from '../../containers/request/setting.ts';
import { type Edit, isRepeated, type Removal, SETTING_KEYS, settingAt } from './edit-flags.ts';
import { type Entry, entriesOf, MOUNT_SETTINGS, rivalsOf, type SettingKey } from './entries.ts';
import { anonymousTargets, keepMounts } from './keep-volumes.ts';
import { applyDifference } from './patch.ts';

type Entries = Map<SettingKey, Entry[]>;

export interface Edited {
  request: CreateRequest;
  /** The removals that found nothing to remove. */
  unmatched: Removal[];
}

/**
 * Applies flags to a request, which may hold settings that no flag can express. The settings that the edit touches are
 * turned into flags. Two small requests are built from those flags, one before and one after the edit, and only the
 * difference between the two is applied to the real request.
 * `mounted` is what the container has now: asking again for an anonymous volume there keeps the one with the data.
 */
export function editRequest(
  base: CreateRequest,
  edit: Edit,
  mounted: readonly MountPoint[],
  inputs: RequestInputs,
): Edited {
  const request = structuredClone(base);
  const { network, unmatched } = editNetworks(request, edit);
  const touched = SETTING_KEYS.filter((key) => key !== 'networks' && isTouched(key, edit));
  const seenFromNetwork = { ...request, HostConfig: { ...request.HostConfig, NetworkMode: network } };
  const before: Entries = new Map(
    touched.map((key) => [key, readEntries(key, flagTexts(settingAt(key), seenFromNetwork))]),
  );
  const after: Entries = new Map(before);
  unmatched.push(...edit.removals.filter((removal) => removal.setting !== 'networks' && !remove(after, removal)));
  add(after, edit);

  const build = (entries: Entries): CreateRequest => {
    const built = requestOf(entries, network, inputs);
    if (isDetached(base) && !edit.given.attach) detach(built);
    return built;
  };
  applyDifference(request, build(before), build(after));

  const anonymous = anonymousTargets(request);
  keepMounts(
    request,
    mounted.filter(({ Type, Destination }) => Type === 'volume' && anonymous.includes(cleanTarget(Destination))),
  );
  // The engine's usual masks are in the record, and would outlast the reason for them.
  if (request.HostConfig.Privileged && !base.HostConfig.Privileged) {
    request.HostConfig.MaskedPaths = null;
    request.HostConfig.ReadonlyPaths = null;
  }
  return { request, unmatched };
}

function isTouched(key: SettingKey, { given, removals }: Edit): boolean {
  return rivalsOf(key).some((rival) => given[rival] || removals.some(({ setting }) => setting === rival));
}

/** A flag with one value has one entry, so any other takes its place. */
function readEntries(key: SettingKey, texts: readonly string[]): Entry[] {
  if (!isRepeated(key)) return texts.slice(-1).map((text) => ({ key: '', text }));
  return texts.flatMap((text) => entriesOf(key, text));
}

function displace(entries: Entries, settings: readonly SettingKey[], keys: readonly string[]): void {
  const displaced = new Set(keys);
  for (const setting of settings)
    entries.set(
      setting,
      (entries.get(setting) ?? []).filter(({ key }) => !displaced.has(key)),
    );
}

/** Returns whether there was anything to remove. A mount is found by its path, whichever flag made it. */
function remove(entries: Entries, { setting, key }: Removal): boolean {
  const settings = MOUNT_SETTINGS.includes(setting) ? MOUNT_SETTINGS : [setting];
  const present = (key === undefined ? [setting] : settings).flatMap((other) => entries.get(other) ?? []);
  const wanted = key === undefined ? undefined : entriesOf(setting, key).map((entry) => entry.key);
  const byKey = present.filter((entry) => wanted?.includes(entry.key) ?? true);
  // Failing that, by what stands first: a volume's name, a linked container, a port of the host.
  const found = byKey.length > 0 ? byKey : present.filter(({ text }) => cut(text, ':')[0] === key);
  displace(
    entries,
    settings,
    found.map((entry) => entry.key),
  );
  return found.length > 0;
}

function add(entries: Entries, { given }: Edit): void {
  const fresh = [...entries.keys()].map((setting) => ({ setting, added: readEntries(setting, given[setting] ?? []) }));
  for (const { setting, added } of fresh)
    displace(
      entries,
      rivalsOf(setting),
      added.map(({ key }) => key),
    );
  for (const { setting, added } of fresh) entries.set(setting, [...(entries.get(setting) ?? []), ...added]);
}

/** What `run --network NETWORK` with only these flags would ask for. */
function requestOf(entries: Entries, network: string, inputs: RequestInputs): CreateRequest {
  const request = emptyRequest();
  for (const key of SETTING_KEYS) {
    const setting = settingAt(key);
    const texts = key === 'networks' ? [network] : (entries.get(key) ?? []).map(({ text }) => text);
    setting.apply(
      texts.reduce((value, text) => setting.take(value, text), setting.initial),
      request,
      inputs,
    );
  }
  return request;
}

/** Resolves --network. `network` is the one that --ip and its like are about: the first given, else the container's first. */
function editNetworks(
  { HostConfig, NetworkingConfig }: CreateRequest,
  { given, removals }: Edit,
): { network: string; unmatched: Removal[] } {
  const mode = HostConfig.NetworkMode;
  const own = (name: string): string =>
    ['default', 'bridge'].includes(name) && ['default', 'bridge'].includes(mode) ? mode : name;
  const attachments = (given.networks ?? []).map(parseAttachment);
  const leaving = removals.filter(({ setting }) => setting === 'networks');
  if (attachments.length + leaving.length === 0) return { network: mode, unmatched: [] };

  const endpoints = new Map([[mode, {}], ...Object.entries(NetworkingConfig.EndpointsConfig)]);
  const unmatched = leaving.filter(({ key }) => key !== undefined && !endpoints.delete(own(key)));
  const startsOver = attachments.length > 0 && ![mode, ...attachments.map(({ target }) => target)].every(isJoinable);
  if (startsOver || leaving.some(({ key }) => key === undefined)) endpoints.clear();
  for (const { target, endpoint } of attachments) endpoints.set(own(target), endpoint);
  [HostConfig.NetworkMode = own('default')] = endpoints.keys();
  NetworkingConfig.EndpointsConfig = Object.fromEntries(
    [...endpoints].filter(([name]) => !name.startsWith('container:')),
  );
  return { network: own(attachments[0]?.target ?? HostConfig.NetworkMode), unmatched };
}

export interface Change {
  flag: string;
  removed: string[];
  added: string[];
}

/** How two requests differ, in terms of flags. */
export function describeChanges(before: CreateRequest, after: CreateRequest): Change[] {
  const textsOf = (key: SettingKey, request: CreateRequest): string[] =>
    key === 'networks' ? networksOf(request) : flagTexts(settingAt(key), request);
  return SETTING_KEYS.flatMap((key) => {
    const [old, fresh] = [textsOf(key, before), textsOf(key, after)];
    const [removed, added] = [old.filter((text) => !fresh.includes(text)), fresh.filter((text) => !old.includes(text))];
    return removed.length + added.length > 0 ? [{ flag: `--${settingAt(key).long}`, removed, added }] : [];
  });
}

function networksOf({ HostConfig: { NetworkMode }, NetworkingConfig }: CreateRequest): string[] {
  const others = Object.entries(NetworkingConfig.EndpointsConfig).filter(([target]) => target !== NetworkMode);
  return [NetworkMode, ...others.map(([target, endpoint]) => formatAttachment({ target, endpoint }))];
}
