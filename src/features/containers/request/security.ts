import { BerthError, messageOf } from '../../../base/errors.ts';
import { decodeWhole, goType } from '../../../base/go-json.ts';
import { cut, quote } from '../../../base/text.ts';
import { readTextFile } from '../../../base/text-file.ts';
import type { HostConfig } from '../../../engine/types/container.ts';
import { flag } from '../../../flags/flag.ts';
import { layOutJson } from '../../../format/json-text.ts';
import { normalizeCapabilities, parseSysctl } from './parse/limits.ts';
import { checkedBy, type FieldFor, host, type Setting, setting } from './setting.ts';

const UNMASKED = 'systempaths=unconfined';
const asCapabilities = { tidy: normalizeCapabilities, show: (name: string) => name.replace(/^CAP_/, '') };

/** The engine needs the content of a seccomp profile, not its path. */
function resolveSecurityOption(option: string): string {
  const [key, value] = cut(option, option.includes('=') ? '=' : ':');
  if (!value && key !== 'no-new-privileges') throw new BerthError(`Invalid --security-opt: ${quote(option)}`);
  if (key !== 'seccomp' || !value || value === 'builtin' || value === 'unconfined') return option;
  let step = 'opening';
  try {
    const profile = readTextFile(value);
    step = 'compacting json for';
    decodeWhole(profile, goType.raw);
    return `seccomp=${layOutJson(profile)}`;
  } catch (error) {
    throw new BerthError(`${step} seccomp profile (${value}) failed: ${messageOf(error)}`);
  }
}

function namespace(
  key: FieldFor<HostConfig, string>,
  declared: ReturnType<typeof flag.string>,
  noun: string,
  allowed: RegExp,
): Setting<string | undefined> {
  return checkedBy(
    host.field(key, declared),
    (mode) => !!mode && !allowed.test(mode) && `--${declared.long}: invalid ${noun} mode`,
  );
}

export const securitySettings = {
  privileged: host.field(
    'Privileged',
    flag.boolean(
      '--privileged',
      'Give the container every capability and device, and turn off its security restrictions',
    ),
  ),
  capAdd: host.list(
    'CapAdd',
    flag.list('--cap-add', 'Grant the container a Linux capability', { complete: 'capabilities' }),
    asCapabilities,
  ),
  capDrop: host.list(
    'CapDrop',
    flag.list('--cap-drop', 'Remove a Linux capability from the container', { complete: 'capabilities' }),
    asCapabilities,
  ),
  groups: host.list('GroupAdd', flag.list('--group-add', "Extra group for the container's user")),
  securityOptions: setting(
    flag.list('--security-opt', 'Security option, such as seccomp=FILE or no-new-privileges', {
      complete: ['apparmor=', 'label=', 'no-new-privileges', 'seccomp=', UNMASKED],
    }),
    (options, { HostConfig }) => {
      if (options.length > 0)
        HostConfig.SecurityOpt = options.filter((option) => option !== UNMASKED).map(resolveSecurityOption);
      if (!options.includes(UNMASKED)) return;
      HostConfig.MaskedPaths = [];
      HostConfig.ReadonlyPaths = [];
    },
    ({ HostConfig: { SecurityOpt, MaskedPaths } }) => [
      // The file that a profile came from is not recorded.
      ...(SecurityOpt ?? []).filter((option) => !option.startsWith('seccomp={')),
      ...(MaskedPaths?.length === 0 ? [UNMASKED] : []),
    ],
  ),
  sysctls: host.map(
    'Sysctls',
    flag.listOf('--sysctl', 'Set a namespaced kernel parameter: name=value', parseSysctl, { valueName: 'map' }),
  ),
  ipc: host.field(
    'IpcMode',
    flag.string('--ipc', 'IPC namespace: private, shareable, none, host or container:NAME', {
      complete: { 'container:': 'containers', host: [], none: [], private: [], shareable: [] },
    }),
  ),
  pid: namespace(
    'PidMode',
    flag.string('--pid', 'PID namespace to share: host or container:NAME', {
      complete: { 'container:': 'containers', host: [] },
    }),
    'PID',
    /^(host$|container:.)/,
  ),
  uts: namespace(
    'UTSMode',
    flag.string('--uts', "UTS namespace: host shares the host's name with the container", { complete: ['host'] }),
    'UTS',
    /^host$/,
  ),
  userns: namespace(
    'UsernsMode',
    flag.string('--userns', 'User namespace: host turns off user remapping for the container', { complete: ['host'] }),
    'USER',
    /^host$/,
  ),
  cgroupns: namespace(
    'CgroupnsMode',
    flag.string('--cgroupns', 'Cgroup namespace: host or private', { since: '1.41', complete: ['host', 'private'] }),
    'CGROUP',
    /^(host|private)$/,
  ),
};
