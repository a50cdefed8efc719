import type { Schema } from '../go/schema.ts';
import { sharedSchema } from './shared.ts';

export const networkSchema: Schema = {
  ...sharedSchema,
  'network.Inspect': `
    Name ID/Id Created:time Scope Driver EnableIPv4:bool EnableIPv6:bool IPAM:network.IPAM Internal:bool
    Attachable:bool Ingress:bool ConfigFrom:network.ConfigReference ConfigOnly:bool
    Containers:{}network.EndpointResource Options:{}string Labels:{}string Peers?:[]network.PeerInfo
    Services?:{}network.ServiceInfo`,
  'network.IPAM': 'Driver Options:{}string Config:[]network.IPAMConfig',
  'network.IPAMConfig': 'Subnet? IPRange? Gateway? AuxAddress/AuxiliaryAddresses?:{}string',
  'network.EndpointResource': 'Name EndpointID MacAddress IPv4Address IPv6Address',
  'network.PeerInfo': 'Name IP',
  'network.ServiceInfo': 'VIP Ports:[]string LocalLBIndex:int Tasks:[]network.Task',
  'network.Task': 'Name EndpointID EndpointIP Info:{}string',
};
