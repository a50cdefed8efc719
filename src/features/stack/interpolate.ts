import type { Environment } from '../../base/environment.ts';
import { cut, quote } from '../../base/text.ts';
import type { ReadContext } from './format/shape.ts';
import { keyOf, LocatedError, warningAt, type YamlNode } from './yaml/node.ts';

/** Matches "$$", "${expression}", "$expression", or else an invalid "$". */
const REFERENCE = /\$(?:(\$)|\{([a-z_]\w*(?::?[-?][^}]*)?)\}|([a-z_]\w*(?::?[-?][^}]*)?))?/gi;

/**
 * docker looks for these operators in this order, anywhere in the expression. So even a "-" in the message of a "?"
 * introduces a default.
 */
const OPERATORS = [':-', '-', ':?', '?'];

type Substitution = { text: string; fault?: string };

export function variable(env: Environment, name: string): string | undefined {
  return Object.hasOwn(env, name) ? env[name] : undefined;
}

/** Substitutes variables in every string of a file. Keys are not changed. */
export function interpolate(node: YamlNode, reading: ReadContext): YamlNode {
  const { value } = node;
  if (Array.isArray(value)) return { ...node, value: value.map((item) => interpolate(item, reading)) };
  if (value instanceof Map)
    return { ...node, value: new Map([...value].map(([key, child]) => [key, interpolate(child, reading)])) };
  if (typeof value !== 'string') return node;
  const text = substitute(value, node, reading);
  return { ...node, value: text, isInterpolated: text !== value };
}

function substitute(template: string, node: YamlNode, { env, notices }: ReadContext): string {
  const faults: (string | undefined)[] = [];
  const result = template.replace(REFERENCE, (_, dollar?: string, braced?: string, bare?: string) => {
    if (dollar) return dollar;
    const expression = braced ?? bare;
    const { text, fault } = expression ? evaluate(expression, env) : { text: '', fault: template };
    faults.push(fault);
    const surprise = expression && explainShellDifference(expression, Boolean(braced));
    if (surprise) notices.hint(warningAt(node, surprise));
    return text;
  });
  const fault = faults.findLast(Boolean);
  if (!fault) return result;
  const advice = 'you may need to escape any $ with another $';
  const error = new LocatedError(node, `invalid interpolation format for ${keyOf(node)}: ${quote(fault)}; ${advice}`);
  // docker ignores an error if a valid reference follows it, and working files rely on that.
  if (faults.at(-1)) throw error;
  notices.hint(error.message);
  return result;
}

function operatorOf(expression: string): string | undefined {
  return OPERATORS.find((candidate) => expression.includes(candidate));
}

/** Explains a reference that docker interprets differently from a shell or Compose. It never quotes a value. */
function explainShellDifference(expression: string, isBraced: boolean): string | undefined {
  const [, name, written, operand = ''] = /^(\w+)(:?[-?])(.*)/s.exec(expression) ?? [];
  if (!written) return undefined;
  if (!isBraced)
    return `has $${name} followed by "${written}", which makes the text after it part of the reference; write \${${name}} to keep that text`;
  const operator = operatorOf(expression) ?? written;
  if (expression.indexOf(operator) !== name?.length)
    return `never gets the value of ${name}, because the "${operator}" further on in the reference is taken for its operator; remove that "${operator}"`;
  if (written.endsWith('-') && /\$[{a-z_]/i.test(operand))
    return `has a variable inside the default of ${name}, and such a variable is not filled in`;
  return undefined;
}

function evaluate(expression: string, env: Environment): Substitution {
  const operator = operatorOf(expression);
  if (!operator) return { text: variable(env, expression) ?? '' };
  const [name, operand = ''] = cut(expression, operator);
  const value = variable(env, name);
  if (value || (value === '' && !operator.startsWith(':'))) return { text: value };
  if (operator.endsWith('-')) return { text: operand };
  return { text: '', fault: `required variable ${name} is missing a value: ${operand}` };
}
