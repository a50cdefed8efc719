import { BerthError } from '../../../base/errors.ts';
import { toInt64 } from '../../../base/json.ts';
import type { GenericResource } from '../../../engine/types/service-spec.ts';

export function checkGenericResource(text: string): string {
  if (!text.includes('=')) throw new BerthError(`invalid generic-resource format \`${text}\` expected \`name=value\``);
  return text;
}

function malformed(fault: string): BerthError {
  return new BerthError(`invalid generic resource specification: could not parse GenericResource: ${fault}`);
}

const isCount = (text: string): boolean => /^[+-]?\d+$/.test(text) && BigInt.asIntN(64, BigInt(text)) === BigInt(text);

/** Parses "name=count" items. Nodes may also name each unit ("gpu=first"), but a service can ask only for a count. */
export function parseGenericResources(items: readonly string[]): GenericResource[] {
  const valuesByKind = new Map<string, string[]>();
  for (const item of items) {
    const [kind = '', value, more] = item.split('=').map((part) => part.trim());
    if (value === undefined || more !== undefined)
      throw malformed(`incorrect term ${item}, missing '=' or malformed expression`);
    valuesByKind.set(kind, [...(valuesByKind.get(kind) ?? []), value]);
  }
  return [...valuesByKind].map(([Kind, values]): GenericResource => {
    const [value = ''] = values;
    if (!values.some(isCount)) {
      throw new BerthError(
        `invalid generic-resource request \`${Kind}=${value}\`, Named Generic Resources is not supported for service create or update`,
      );
    }
    if (values.length > 1)
      throw malformed(`mixed discrete and named resources in expression '${Kind}=[${values.join(' ')}]'`);
    if (BigInt(value) < 0n) throw malformed(`cannot ask for negative resource ${Kind}`);
    return { DiscreteResourceSpec: { Kind, Value: toInt64(BigInt(value)) } };
  });
}
