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
/** By this object all code is loaded, and none is optimised yet. */
const MANY = 10;
const USAGE_EXIT_CODE = 64;

export const templateFlag = flag.string('-f, --format', 'Print with a Go template, or as "json" on one line', {
  complete: ['json'],
});

/** An object's JSON, and the struct that templates see it as. */
export interface Inspected extends Document {
  type: string;
  schema: Schema;
  /** It is not the engine's, so docker has no JSON to try a template on, and reports the error of the struct. */
  isLocal?: boolean;
}

/** Runs a step on the user's template. Its failure gets docker's prefix, and the exit code of wrong usage. */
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

/** What a template wrote: all of it, or as much as it had when it failed. */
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

/** Prints a line even when the template fails part of the way, as docker does. */
export function printRendered({ stdout }: Io, template: Template, value: Value): void {
  const { text, error } = tryRendering(template, value);
  stdout.line(text);
  if (error) throw error;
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

/** Go's field names (.ID) are tried first, then those of the JSON (.Id). Both spellings are in wide use. */
function render(template: Template, { value, type, schema, isLocal }: Inspected): string {
  const ofStruct = tryRendering(template, typedValue(value, type, schema));
  if (!ofStruct.error) return ofStruct.text;
  const ofJson = tryRendering(template, untypedValue(value, true), { strictKeys: true });
  if (!ofJson.error) return ofJson.text;
  throw prefixed('template parsing error', isLocal ? ofStruct.error : ofJson.error);
}
