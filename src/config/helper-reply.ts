import { BerthError, withPrefix } from '../base/errors.ts';
import { decodeFirst, type Shape, shape } from '../base/go-json.ts';

const { string } = shape;

/** What a credential helper answers to "get" and to "list". */
export const replyShapes = {
  get: shape.struct('credentials.Credentials', { ServerURL: string, Username: string, Secret: string }),
  list: shape.mapOf(string),
};

export function decodeReply<T>(helper: string, reply: string, as: Shape<T>): T {
  return withPrefix(`docker-credential-${helper} did not answer with JSON`, () => {
    const { value, fault } = decodeFirst(reply, as);
    if (fault) throw new BerthError(fault);
    return value;
  });
}
