import { limitConcurrency, settleAll } from '../base/concurrency.ts';
import { BerthError, prefixed } from '../base/errors.ts';
import { stopOptimizing } from '../base/optimizer.ts';
import type { Io } from '../cli/io.ts';
import type { Document } from '../engine/engine.ts';
import { flag } from '../flags/flag.ts';
import { type Schema, typedValue, untypedValue } from '../format/go/schema.ts';
import type { Value } from '../format/go/values.ts';
import { layOutJson } from '../format/json-text.ts';
import { type RenderOptions, TemplateRunError } from '../format/template/evaluate.ts';
import { Template, type TemplateOptions } from '../format/template/template.ts';
import { throwTogether } from './targets.ts';

/** More connections than this make inspecting many objects no faster. */
const WIDTH = 4;
/** After this many objects, all the code that is needed has been loaded, and none has been optimised yet. */
const MANY = 10;
const USAGE_EXIT_CODE = 64;

export const templateFlag = flag.string('-f, --format', 'Print with a Go template, or as "json" on one line', {
  complete: ['json'],
});

/** An object's JSON, and the Go struct type with which templates see it. */
export interface Inspected extends Document {
  type: string;
  schema: Schema;
  /**
   * The object does not come from the engine. docker has no raw JSON to fall back on, so it reports the struct's error.
   */
  isLocal?: boolean;
}

/** Runs a step on the user's template. An error gets docker's prefix and the exit code for wrong usage. */
export function checkingFormat<T>(prefix: string, step: () => T): T {
  try {
    return step();
  } catch (error) {
    if (!(error instanceof BerthError)) throw error;
    throw new BerthError(`${prefix}: ${error.message}`, { exitCode: USAGE_EXIT_CODE });
  }
}

export function templateOf(format: string, options?: TemplateOptions): Template {
  return new Template(format === 'json' ? '{{json .}}' : format, options);
}

/** Reads the template of a command that prints one object at a time. */
export function parseFormat(format: string, options?: TemplateOptions): Template {
  return checkingFormat('template parsing error', () => templateOf(format, options));
}

/** A template's output. If the template failed, `text` is what it had written by then. */
export interface Rendering {
  text: string;
  error?: TemplateRunError;
}

export function tryRendering(template: Template, value: Value, options?: RenderOptions): Rendering {
  try {
    return { text: template.render(value, options) };
  } catch (error) {
    if (!(error instanceof TemplateRunError)) throw error;
    return { text: error.partialOutput, error };
  }
}

/** Prints a line even when the template fails partway through, as docker does. */
export function printRendered({ stdout }: Io, template: Template, value: Value): void {
  const { text, error } = tryRendering(template, value);
  stdout.line(text);
  if (error) throw error;
}

/** Prints what `lookUp` finds for each name, in argument order, and continues after a failure. */
export async function inspectAll(
  io: Io,
  names: readonly string[],
  format: string | undefined,
  lookUp: (name: string) => Promise<Inspected>,
): Promise<void> {
  const template = format && format !== 'json' ? parseFormat(format) : undefined;
  const gate = limitConcurrency(WIDTH);
  const show = async (name: string, index: number): Promise<string> => {
    if (index === MANY) stopOptimizing();
    const found = await lookUp(name);
    return template ? render(template, found) : found.text;
  };
  const { values: texts, errors } = await settleAll(names.map((name, index) => gate(() => show(name, index))));
  io.signal.throwIfAborted();
  io.stdout.line(template ? texts.join('\n') : layOutJson(`[${texts.join(',')}]`, format ? '' : '    '));
  throwTogether(errors);
}

/** Tries Go's field names (.ID) first, and then the JSON keys (.Id). Both spellings are widely used. */
function render(template: Template, { value, type, schema, isLocal }: Inspected): string {
  const ofStruct = tryRendering(template, typedValue(value, type, schema));
  if (!ofStruct.error) return ofStruct.text;
  const ofJson = tryRendering(template, untypedValue(value, true), { strictKeys: true });
  if (!ofJson.error) return ofJson.text;
  throw prefixed('template parsing error', isLocal ? ofStruct.error : ofJson.error);
}
