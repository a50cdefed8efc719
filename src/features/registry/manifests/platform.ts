import { goType } from '../../../base/go-json.ts';

export interface OciPlatform {
  architecture?: string;
  os?: string;
  'os.version'?: string;
  'os.features'?: string[];
  variant?: string;
}

const { string } = goType;

export const platformType = goType.struct<OciPlatform>('v1.Platform', {
  architecture: string,
  os: string,
  'os.version': string,
  'os.features': goType.listOf(string),
  variant: string,
});

/** Uses docker's keys in docker's order, because a list's digest depends on them. */
export function canonicalPlatform(platform: OciPlatform = {}): OciPlatform {
  const features = platform['os.features'];
  return {
    architecture: platform.architecture ?? '',
    os: platform.os ?? '',
    'os.version': platform['os.version'] || undefined,
    'os.features': features?.length ? features : undefined,
    variant: platform.variant || undefined,
  };
}

/** For each operating system, the architectures that docker allows in an annotation. */
export const ARCHITECTURES: ReadonlyMap<string, readonly string[]> = new Map([
  ['linux', ['386', 'amd64', 'arm', 'arm64', 'mips64', 'mips64le', 'ppc64le', 'riscv64', 's390x']],
  ['windows', ['386', 'amd64']],
  ['darwin', ['386', 'amd64', 'arm', 'arm64']],
  ...['freebsd', 'netbsd', 'openbsd'].map((os): [string, string[]] => [os, ['386', 'amd64', 'arm']]),
  ['dragonfly', ['amd64']],
  ['plan9', ['386', 'amd64']],
  ['solaris', ['amd64']],
]);
