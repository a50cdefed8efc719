import { BerthError } from '../base/errors.ts';
import { flag } from '../flags/flag.ts';
import type { Io } from './io.ts';

export const trustFlag = flag.optionalBoolean('--disable-content-trust', 'Do not check or create image signatures', {
  defaultText: 'true unless DOCKER_CONTENT_TRUST is set',
});

/** `disabled` is the value of --disable-content-trust. If it is given, true or false, it overrides the variable. */
export function wantsContentTrust({ env }: Io, disabled?: boolean): boolean {
  return !(disabled ?? /^(0|f|F|false|FALSE|False|)$/.test(env.DOCKER_CONTENT_TRUST ?? ''));
}

/** `limit` completes "cannot verify signatures …". */
export function trustRefusal(limit: string): BerthError {
  return new BerthError(
    `content trust is on, but berth cannot verify signatures ${limit}; ` +
      'pass --disable-content-trust, or unset DOCKER_CONTENT_TRUST, to go on without them',
  );
}

/** For commands that would have to sign, or that cannot verify. Continuing would ignore what the user asked for. */
export function refuseContentTrust(io: Io, disabled?: boolean): void {
  if (wantsContentTrust(io, disabled)) throw trustRefusal('or sign images in this command');
}
