import type { Schema } from '../go/schema.ts';

export const contextSchema: Schema = {
  'context.contextWithTLSListing': '...store.Metadata TLSMaterial:{}[]string Storage:store.StorageInfo',
  'store.Metadata': 'Name? Metadata?:command.DockerContext Endpoints?:{}context.EndpointMetaBase',
  'command.DockerContext': 'Description AdditionalFields:{}any',
  'context.EndpointMetaBase': 'Host? SkipTLSVerify:bool',
  'store.StorageInfo': 'MetadataPath TLSPath',
};
