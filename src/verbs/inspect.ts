import { limitConcurrency, settleAll } from '../base/concurrency.ts';
import { BerthError, messageOf, prefixed } from '../base/errors.ts';
import type { Io } from '../cli/io.ts';
import type { Document } from '../engine/engine.ts';
import { flag } from '../flags/flag.ts';
import { type Schema, typedValue, untypedValue } from '../format/go/schema.ts';
import type { Value } from '../format/go/values.ts';
import { layOutJson } from '../format/json-text.ts';
import { TemplateRunError } from '../format/template/evaluate.ts';
import { Template } from '../format/template/template.ts';
import { throwTogether } from './targets.ts';

/** More connections than this make inspecting many objects no faster. */
const WIDTH = 4;
export const USAGE_EXIT_CODE = 64;

export const templateFlag = flag.string('-f, --format', 'Print with a Go template, or as "json" on one line', {
  complete: ['json'],
});

/** An object's JSON, and the struct that templates see it as. */
export interface Inspected extends Document {
  type: string;
  schema: Schema;
}

/** Reads the template of a command that prints one object at a time. */
export function parseFormat(format: string): Template {
  try {
    return new Template(format === 'json' ? '{{json .}}' : format);
  } catch (error) {
    throw new BerthError(`template parsing error: ${messageOf(error)}`, { exitCode: USAGE_EXIT_CODE });
  }
}

/** Prints a line even when the template fails part of the way, as docker does. */
export function printRendered({ stdout }: Io, template: Template, value: Value): void {
  try {
    stdout.line(template.render(value));
  } catch (error) {
    if (error instanceof TemplateRunError) stdout.line(error.partialOutput);
    throw error;
  }
}

/** Prints what `lookUp` finds for each name, in argument order, and goes on past a failure. */
export async function inspectAll(
  io: Io,
  names: readonly string[],
  format: string | undefined,
  lookUp: (name: string) => Promise<Inspected>,
): Promise<void> {
  const template = format && format !== 'json' ? parseFormat(format) : undefined;
  const gate = limitConcurrency(WIDTH);
  const show = async (name: string): Promise<string> => {
    const found = await lookUp(name);
    return template ? render(template, found) : found.text;
  };
  const { values: texts, errors } = await settleAll(names.map((name) => gate(() => show(name))));
  io.signal.throwIfAborted();
  io.stdout.line(template ? texts.join('\n') : layOutJson(`[${texts.join(',')}]`, format ? '' : '    '));
  throwTogether(errors);
}

/** Go's field names (.ID) are tried first, then those of the JSON (.Id). Both spellings are in wide use. */
function render(template: Template, { value, type, schema }: Inspected): string {
  try {
    return template.render(typedValue(value, type, schema));
  } catch {
    try {
      return template.render(untypedValue(value, true), { strictKeys: true });
    } catch (error) {
      throw prefixed('template parsing error', error);
    }
  }
}
