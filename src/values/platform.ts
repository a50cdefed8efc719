import { BerthError } from '../base/errors.ts';
import { quote } from '../base/text.ts';

export interface Platform {
  os: string;
  architecture: string;
  variant?: string;
  'os.version'?: string;
}

const SYSTEMS =
  'aix android darwin dragonfly freebsd hurd illumos ios js linux nacl netbsd openbsd plan9 solaris wasip1 windows zos';
const ARCHITECTURES =
  '386 amd64 arm armbe arm64 arm64be loong64 mips mipsle mips64 mips64le ppc ppc64 ppc64le riscv riscv64 s390 s390x sparc sparc64 wasm';
const SYNONYMS = new Map([
  ['macos', 'darwin'],
  ['win32', 'windows'],
  ['i386', '386'],
  ['ia32', '386'],
  ['x86_64', 'amd64'],
  ['x86-64', 'amd64'],
  ['x64', 'amd64'],
  ['aarch64', 'arm64'],
  ['armhf', 'arm'],
  ['armel', 'arm'],
]);

/** Go's name for a system or an architecture. */
function canonical(name: string): string {
  return SYNONYMS.get(name.toLowerCase()) ?? name.toLowerCase();
}

export const HOST_PLATFORM: Platform = { os: canonical(process.platform), architecture: canonical(process.arch) };

/** Reads "os/arch/variant". A lone system or architecture is completed from this machine. */
export function parsePlatform(text: string): Platform {
  const refuse = (fault: string): never => {
    throw new BerthError(`${quote(text)}: ${fault}: invalid argument`);
  };
  const [, system = '', osVersion, written, variant] =
    /^([\w-]+)(?:\(([\w.-]*)\))?(?:\/([\w.-]+))?(?:\/([\w.-]+))?$/.exec(text) ??
    refuse('cannot parse platform specifier');
  const isLoneArchitecture = !written && ARCHITECTURES.split(' ').includes(canonical(system));
  if (!written && !isLoneArchitecture && !SYSTEMS.split(' ').includes(canonical(system)))
    refuse('unknown operating system or architecture');
  const architecture = written ?? (isLoneArchitecture ? system : HOST_PLATFORM.architecture);
  const level = (variant ?? (architecture === 'armel' ? '6' : '')).toLowerCase().replace(/^\d/, 'v$&');
  return {
    architecture: canonical(architecture),
    os: isLoneArchitecture ? HOST_PLATFORM.os : canonical(system),
    'os.version': osVersion || undefined,
    variant: (canonical(architecture) === 'amd64' && level === 'v1' ? '' : level) || undefined,
  };
}

/** An empty --platform means none. */
export function optionalPlatform(text: string | undefined): Platform | undefined {
  return text ? parsePlatform(text) : undefined;
}

export function formatPlatform({ os, architecture, variant }: Platform): string {
  return [os, architecture, variant].filter(Boolean).join('/');
}
