import type { Schema } from '../go/schema.ts';

export const pluginSchema: Schema = {
  'types.Plugin': 'Config:types.PluginConfig Enabled:bool ID/Id? Name PluginReference? Settings:types.PluginSettings',
  'types.PluginConfig': `
    Args:types.PluginConfigArgs Description DockerVersion? Documentation Entrypoint:[]string Env:[]types.PluginEnv
    Interface:types.PluginConfigInterface IpcHost:bool Linux:types.PluginConfigLinux Mounts:[]types.PluginMount
    Network:types.PluginConfigNetwork PidHost:bool PropagatedMount User:types.PluginConfigUser WorkDir
    Rootfs/rootfs?:*types.PluginConfigRootfs`,
  'types.PluginConfigArgs': 'Description Name Settable:[]string Value:[]string',
  'types.PluginConfigInterface': 'ProtocolScheme? Socket Types:[]types.PluginInterfaceType',
  'types.PluginConfigLinux': 'AllowAllDevices:bool Capabilities:[]string Devices:[]types.PluginDevice',
  'types.PluginConfigNetwork': 'Type',
  'types.PluginConfigRootfs': 'DiffIds/diff_ids:[]string Type/type?',
  'types.PluginConfigUser': 'GID?:int UID?:int',
  'types.PluginSettings': 'Args:[]string Devices:[]types.PluginDevice Env:[]string Mounts:[]types.PluginMount',
  'types.PluginDevice': 'Description Name Path:*string Settable:[]string',
  'types.PluginEnv': 'Description Name Settable:[]string Value:*string',
  'types.PluginMount': 'Description Destination Name Options:[]string Settable:[]string Source:*string Type',
};
