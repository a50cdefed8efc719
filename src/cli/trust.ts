import { BerthError } from '../base/errors.ts';
import { flag } from '../flags/flag.ts';
import type { Io } from './io.ts';

export const trustFlag = flag.optionalBoolean('--disable-content-trust', 'Do not check or create image signatures', {
  defaultText: 'true unless DOCKER_CONTENT_TRUST is set',
});

/** berth has no Notary client. Going on would drop a check that the user asked for. */
export function refuseContentTrust({ env }: Io, disabled?: boolean): void {
  const isAskedFor = !/^(0|f|F|false|FALSE|False|)$/.test(env.DOCKER_CONTENT_TRUST ?? '');
  if (disabled ?? !isAskedFor) return;
  throw new BerthError(
    'content trust is on, but berth cannot verify signatures or sign images; ' +
      'pass --disable-content-trust, or unset DOCKER_CONTENT_TRUST, to go on without them',
  );
}
