import { version } from '../../package.json';

export const BERTH_VERSION: string = version;

/** The docker release that berth is compatible with. */
export const DOCKER_VERSION = '28.2.2';

/** The newest Engine API version that berth supports, which is that of DOCKER_VERSION. */
export const MAX_API_VERSION = '1.50';

export function isVersionAtLeast(actual: string, wanted: string): boolean {
  const [have, want] = [actual.split('.'), wanted.split('.')];
  for (let index = 0; index < Math.max(have.length, want.length); index++) {
    const difference = (Number(have[index]) || 0) - (Number(want[index]) || 0);
    if (difference !== 0) return difference > 0;
  }
  return true;
}
