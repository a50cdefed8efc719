import { BerthError } from '../../base/errors.ts';
import { formatPlatform, hasUsualVariant, isSamePlatform, type Platform } from '../../values/platform.ts';

/** The 32-bit architecture that each 64-bit one can also run. */
const ALSO_RUNS: Readonly<Record<string, string>> = { amd64: '386', arm64: 'arm' };

/** Picks the platform that --platform names, or else the one that suits the target best. Throws if there is none. */
export function choosePlatform(offered: readonly Platform[], target: Platform, requested?: Platform): Platform {
  const chosen = requested ? findRequested(offered, requested) : findBest(offered, target);
  if (chosen) return chosen;
  const names = offered.map(formatPlatform);
  const has = `the source has it only for ${names.join(', ')}`;
  if (requested) throw new BerthError(`${has}, not for ${formatPlatform(requested)}`);
  const advice = `To send it anyway, add --platform ${names[0]}`;
  throw new BerthError(`${has}, which the target (${formatPlatform(target)}) cannot run. ${advice}`);
}

function findRequested(offered: readonly Platform[], requested: Platform): Platform | undefined {
  return (
    offered.find((platform) => isSamePlatform(platform, requested)) ??
    offered.find((platform) => isSamePlatform({ ...platform, variant: undefined }, requested) && !requested.variant)
  );
}

function findBest(offered: readonly Platform[], target: Platform): Platform | undefined {
  const isNative = ({ architecture }: Platform): number => Number(architecture === target.architecture);
  const isUsual = (platform: Platform): number => Number(hasUsualVariant(platform));
  return offered
    .filter((platform) => canRun(target, platform))
    .sort((a, b) => isNative(b) - isNative(a) || isUsual(b) - isUsual(a) || armLevel(b) - armLevel(a))[0];
}

/** An engine does not report its processor's level, so a variant such as amd64/v3 counts as one that it can run. */
function canRun(target: Platform, image: Platform): boolean {
  if (image.os !== target.os) return false;
  if (image.architecture !== target.architecture) return image.architecture === ALSO_RUNS[target.architecture];
  return !target.variant || !image.variant || armLevel(image) <= armLevel(target);
}

function armLevel({ architecture, variant = '' }: Platform): number {
  return (architecture === 'arm' && Number(variant.slice(1))) || 0;
}
