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
  '386 amd64 amd64p32 arm armbe arm64 arm64be loong64 mips mipsle mips64 mips64le mips64p32 mips64p32le ppc ppc64 ppc64le riscv riscv64 s390 s390x sparc sparc64 wasm';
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

/** Error messages include the source of these two patterns, so it must not change. */
const SYSTEM_PART = /^([A-Za-z0-9_-]+)(?:\(([A-Za-z0-9_.-]*)\))?$/;
const OTHER_PART = /^[A-Za-z0-9_.-]+$/;

/** Go's name for a system or an architecture. */
function canonical(name: string): string {
  return SYNONYMS.get(name.toLowerCase()) ?? name.toLowerCase();
}

export const HOST_PLATFORM: Platform = { os: canonical(process.platform), architecture: canonical(process.arch) };

/** Parses "os/arch/variant". If only a system or an architecture is given, the other is taken from this machine. */
export function parsePlatform(text: string): Platform {
  const refuse = (fault: string): never => {
    throw new BerthError(`${fault}: invalid argument`);
  };
  const refusePart = (part: string, role: string, rule: string, pattern: RegExp): never =>
    refuse(
      `${quote(part)} is an invalid ${role} of ${quote(text)}: ${rule} specifier component must match ${quote(pattern.source)}`,
    );
  if (text.includes('*')) refuse(`${quote(text)}: wildcards not yet supported`);
  const [first = '', written, variant, ...surplus] = text.split('/');
  const [, system = '', osVersion] =
    SYSTEM_PART.exec(first) ?? refusePart(first, 'OS component', 'OSAndVersion', SYSTEM_PART);
  for (const part of [written, variant, surplus.length > 0 ? surplus.join('/') : undefined]) {
    if (part !== undefined && !OTHER_PART.test(part)) refusePart(part, 'component', 'platform', OTHER_PART);
  }
  if (surplus.length > 0) refuse(`${quote(text)}: cannot parse platform specifier`);
  const isLoneArchitecture = !written && ARCHITECTURES.split(' ').includes(canonical(first));
  if (!written && !isLoneArchitecture && !SYSTEMS.split(' ').includes(canonical(system)))
    refuse(`${quote(text)}: unknown operating system or architecture`);
  const architecture = written ?? (isLoneArchitecture ? system : HOST_PLATFORM.architecture);
  return {
    architecture: canonical(architecture),
    os: isLoneArchitecture ? HOST_PLATFORM.os : canonical(system),
    'os.version': osVersion || undefined,
    variant: canonicalVariant(architecture.toLowerCase(), variant?.toLowerCase()),
  };
}

function canonicalVariant(architecture: string, variant: string | undefined): string | undefined {
  if (architecture === 'armel') return 'v6';
  if (variant === undefined || architecture === 'i386') return undefined;
  if (architecture === 'armhf') return 'v7';
  if (architecture === 'arm') return variant.replace(/^[5-8]$/, 'v$&');
  if (canonical(architecture) === 'arm64') return variant.replace(/^(?:([89])|v([89])\.0|(9)\.0)$/, 'v$1$2$3');
  return canonical(architecture) === 'amd64' && variant === 'v1' ? undefined : variant;
}

/** An empty --platform means none. */
export function optionalPlatform(text: string | undefined): Platform | undefined {
  return text ? parsePlatform(text) : undefined;
}

/** The default variant of each architecture. */
const USUAL_VARIANTS: Record<string, string> = { arm: 'v7', arm64: 'v8', amd64: 'v1' };

export function hasUsualVariant({ architecture, variant }: Platform): boolean {
  return !variant || variant === USUAL_VARIANTS[architecture];
}

export function isSamePlatform(a: Platform, b: Platform): boolean {
  const isSameVariant = a.variant === b.variant || (hasUsualVariant(a) && hasUsualVariant(b));
  return a.os === b.os && a.architecture === b.architecture && isSameVariant;
}

export function formatPlatform({ os, architecture, variant }: Platform): string {
  return [os, architecture, variant].filter(Boolean).join('/');
}
