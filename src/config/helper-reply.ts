import { BerthError, withPrefix } from '../base/errors.ts';
import { decodeFirst, type GoType, goType } from '../base/go-json.ts';

const { string } = goType;

/** The Go types of a credential helper's responses to "get" and "list". */
export const replyTypes = {
  get: goType.struct('credentials.Credentials', { ServerURL: string, Username: string, Secret: string }),
  list: goType.mapOf(string),
};

export function decodeReply<T>(helper: string, reply: string, as: GoType<T>): T {
  return withPrefix(`docker-credential-${helper} did not answer with JSON`, () => {
    const { value, fault } = decodeFirst(reply, as);
    if (fault) throw new BerthError(fault);
    return value;
  });
}
