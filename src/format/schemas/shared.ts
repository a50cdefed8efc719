import type { Schema } from '../go/schema.ts';

export const sharedSchema: Schema = {
  empty: '',
  'units.Ulimit': 'Name Hard:int Soft:int',
  'mount.Mount': `
    Type? Source? Target? ReadOnly?:bool Consistency? BindOptions?:*mount.BindOptions
    VolumeOptions?:*mount.VolumeOptions ImageOptions?:*mount.ImageOptions TmpfsOptions?:*mount.TmpfsOptions
    ClusterOptions?:*mount.ClusterOptions`,
  'mount.BindOptions': `
    Propagation? NonRecursive?:bool CreateMountpoint?:bool ReadOnlyNonRecursive?:bool ReadOnlyForceRecursive?:bool`,
  'mount.VolumeOptions': 'NoCopy?:bool Labels?:{}string Subpath? DriverConfig?:*mount.Driver',
  'mount.Driver': 'Name? Options?:{}string',
  'mount.ImageOptions': 'Subpath?',
  'mount.TmpfsOptions': 'SizeBytes?:int Mode?:mode Options?:[][]string',
  'mount.ClusterOptions': '',
  'storage.DriverData': 'Data:{}string Name',
  'container.Config': `
    Hostname Domainname User AttachStdin:bool AttachStdout:bool AttachStderr:bool ExposedPorts?:{port}empty Tty:bool
    OpenStdin:bool StdinOnce:bool Env:[]string Cmd:[]string Healthcheck?:*dockerspec.HealthcheckConfig
    ArgsEscaped?:bool Image Volumes:{}empty WorkingDir Entrypoint:[]string NetworkDisabled?:bool MacAddress?
    OnBuild:[]string Labels:{}string StopSignal? StopTimeout?:*int Shell?:[]string`,
  'dockerspec.HealthcheckConfig': `
    Test?:[]string Interval?:duration Timeout?:duration StartPeriod?:duration StartInterval?:duration Retries?:int`,
  'ocispec.Descriptor': `
    MediaType/mediaType Digest/digest:digest.Digest Size/size:int URLs/urls?:[]string
    Annotations/annotations?:{}string Data/data?:bytes Platform/platform?:*ocispec.Platform ArtifactType/artifactType?`,
  'ocispec.Platform': `
    Architecture/architecture OS/os OSVersion/os.version? OSFeatures/os.features?:[]string Variant/variant?`,
  'network.ConfigReference': 'Network',
  'swarm.Meta': 'Version?:swarm.Version CreatedAt?:time UpdatedAt?:time',
  'swarm.Version': 'Index?:int',
  'swarm.GenericResource': `
    NamedResourceSpec?:*swarm.NamedGenericResource DiscreteResourceSpec?:*swarm.DiscreteGenericResource`,
  'swarm.NamedGenericResource': 'Kind? Value?',
  'swarm.DiscreteGenericResource': 'Kind? Value?:int',
  'swarm.Annotations': 'Name? Labels:{}string',
  'swarm.Driver': 'Name? Options?:{}string',
  'swarm.TLSInfo': 'TrustRoot? CertIssuerSubject?:bytes CertIssuerPublicKey?:bytes',
};
