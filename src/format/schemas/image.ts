import type { Schema } from '../go/schema.ts';
import { sharedSchema } from './shared.ts';

export const imageSchema: Schema = {
  ...sharedSchema,
  'image.InspectResponse': `
    ID/Id RepoTags:[]string RepoDigests:[]string Parent Comment Created? Container?
    ContainerConfig?:*container.Config DockerVersion Author Config:*dockerspec.DockerOCIImageConfig Architecture
    Variant? Os OsVersion? Size:int VirtualSize?:int GraphDriver:storage.DriverData RootFS:image.RootFS
    Metadata:image.Metadata Descriptor?:*ocispec.Descriptor Manifests?:[]image.ManifestSummary`,
  'dockerspec.DockerOCIImageConfig': '...ocispec.ImageConfig ...dockerspec.DockerOCIImageConfigExt',
  'ocispec.ImageConfig': `
    User? ExposedPorts?:{}empty Env?:[]string Entrypoint?:[]string Cmd?:[]string Volumes?:{}empty WorkingDir?
    Labels?:{}string StopSignal? ArgsEscaped?:bool`,
  'dockerspec.DockerOCIImageConfigExt': `
    Healthcheck?:*dockerspec.HealthcheckConfig OnBuild?:[]string Shell?:[]string`,
  'image.RootFS': 'Type? Layers?:[]string',
  'image.Metadata': 'LastTagTime?:time',
  'image.ManifestSummary': `
    ID Descriptor:ocispec.Descriptor Available:bool Size:image.ManifestSummarySize Kind
    ImageData?:*image.ImageProperties AttestationData?:*image.AttestationProperties`,
  'image.ManifestSummarySize': 'Content:int Total:int',
  'image.ImageProperties': 'Platform:ocispec.Platform Size:image.ImagePropertiesSize Containers:[]string',
  'image.ImagePropertiesSize': 'Unpacked:int',
  'image.AttestationProperties': 'For:digest.Digest',
};
