import { cut } from '../../../base/text.ts';
import { joinHostPort } from '../../../values/ip.ts';
import { cleanTarget } from '../../../values/mount-target.ts';
import { normalizeCapabilities } from '../../containers/request/parse/limits.ts';
import { parseMount } from '../../containers/request/parse/mount.ts';
import { parseExpose, parsePublish } from '../../containers/request/parse/ports.ts';
import type { containerSettings } from '../../containers/request/request.ts';
import { targetOfVolume } from './keep-volumes.ts';

export type SettingKey = keyof typeof containerSettings;

/** One item of a repeated flag. A new one takes the place of those with the same key. */
export interface Entry {
  key: string;
  text: string;
}

const keyedBy =
  (keyOf: (text: string) => string) =>
  (text: string): Entry[] => [{ key: keyOf(text), text }];
const byName = keyedBy((text) => cut(text, '=')[0]);
const byFirstField = keyedBy((text) => cut(text, ':')[0]);
const byCapability = keyedBy((text) => normalizeCapabilities([text]).join());

/** An entry of any other flag is its own key. */
const READERS: Partial<Record<SettingKey, (text: string) => Entry[]>> = {
  env: byName,
  labels: byName,
  annotations: byName,
  logOptions: byName,
  sysctls: byName,
  storageOptions: byName,
  ulimits: byName,
  publish: (text) =>
    parsePublish(text).map(({ port, HostIp, HostPort }) => ({
      key: port,
      text: [HostIp ? joinHostPort(HostIp, HostPort) : HostPort, port].filter(Boolean).join(':'),
    })),
  expose: (text) => parseExpose(text).map((port) => ({ key: port, text: port })),
  volumes: keyedBy(targetOfVolume),
  mounts: keyedBy((text) => cleanTarget(text.includes('=') ? (parseMount(text).Target ?? '') : text)),
  tmpfs: keyedBy((text) => cleanTarget(cut(text, ':')[0])),
  volumesFrom: byFirstField,
  links: keyedBy((text) => cut(text, ':')[1] ?? text),
  extraHosts: keyedBy((text) => text.replace(/[=:].*/s, '')),
  dnsOptions: byFirstField,
  capAdd: byCapability,
  capDrop: byCapability,
  // A container has several SELinux labels, but one of each other option.
  securityOptions: keyedBy((text) => /^label[=:][^:]*|^[^=:]*/.exec(text)?.[0] ?? text),
  gpus: keyedBy(() => 'all'),
  devices: keyedBy((text) => text.split(':').findLast((part) => part.startsWith('/')) ?? text),
  deviceWeights: byFirstField,
  readBytes: byFirstField,
  writeBytes: byFirstField,
  readOperations: byFirstField,
  writeOperations: byFirstField,
};

/** `text` is a value of the flag, or only the key of one. A range of ports is several entries. */
export function entriesOf(setting: SettingKey, text: string): Entry[] {
  return READERS[setting]?.(text) ?? [{ key: text, text }];
}

export const MOUNT_SETTINGS: readonly SettingKey[] = ['volumes', 'mounts', 'tmpfs'];

/** The flags whose entries give way to one of this flag with the same key, itself among them. */
export function rivalsOf(setting: SettingKey): readonly SettingKey[] {
  return (
    [MOUNT_SETTINGS, ['capAdd', 'capDrop'] as const].find((group) => group.some((key) => key === setting)) ?? [setting]
  );
}
