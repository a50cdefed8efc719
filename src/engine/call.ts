import { BerthError } from '../base/errors.ts';
import { stringifyJson } from '../base/json.ts';
import { encodeFilters, type Filters } from '../values/filters.ts';
import { EngineError } from './errors.ts';
import type { Pace } from './pace.ts';
import type { HttpRequest, Method } from './transport.ts';

type QueryValue = string | number | bigint | boolean | undefined | readonly string[];

export interface Call {
  method: Method;
  /** Build it with `route` if it contains user input. */
  path: string;
  pace: Pace;
  /** Completes "Waiting for …": "web to stop". */
  awaiting?: string;
  /** False, undefined and empty values are omitted. A list repeats the parameter for each item, even an empty one. */
  query?: Record<string, QueryValue>;
  filters?: Filters;
  headers?: Record<string, string>;
  json?: unknown;
  upload?: AsyncIterable<Uint8Array> | Uint8Array;
}

/** A template tag that escapes names, so that they cannot change the path: route`/containers/${name}/json`. */
export function route(parts: TemplateStringsArray, ...names: string[]): string {
  const nounBefore = (at: number): string | undefined => parts[at]?.split('/').at(-2)?.replace(/s$/, '');
  return String.raw({ raw: parts }, ...names.map((name, at) => encodeName(name, nounBefore(at))));
}

/** Trims an object's name. An empty name is rejected, because the engine could misinterpret it. */
export function trimName(name: string, noun: string): string {
  if (name.trim() === '') throw new BerthError(`invalid ${noun} name or ID: value is empty`);
  return name.trim();
}

export function encodeName(name: string, noun = 'object'): string {
  // docker does not trim the names of these two kinds.
  const exact = noun === 'image' || noun === 'checkpoint' ? name : trimName(name, noun);
  // Keep slashes. Image and link names contain them, and `inspect` prints a container's name with a leading slash.
  const segments = exact.split('/').filter(Boolean);
  // An empty name, or a "." or ".." segment, would turn the path into that of a different call.
  if (segments.length === 0) throw new EngineError(404, 'page not found');
  if (segments.some((segment) => segment === '.' || segment === '..'))
    throw new EngineError(404, `No such ${noun}: ${name}`);
  return segments.map((segment) => encodeURIComponent(segment).replaceAll('%3A', ':').replaceAll('%40', '@')).join('/');
}

export function labelOf({ method, path }: Call): string {
  return `${method} ${path}`;
}

function queryItems(value: QueryValue): readonly string[] {
  if (typeof value === 'object') return value;
  if (value === undefined || value === false || value === '') return [];
  return [value === true ? '1' : String(value)];
}

export function toHttp(call: Call, prefix: string, baseHeaders: Record<string, string>): Omit<HttpRequest, 'signal'> {
  const parameters = Object.entries({ ...call.query, filters: encodeFilters(call.filters ?? []) }).flatMap(
    ([name, value]: [string, QueryValue]) => queryItems(value).map((item) => `${name}=${encodeURIComponent(item)}`),
  );
  const contentType = call.json !== undefined ? 'application/json' : call.upload && 'application/x-tar';
  return {
    method: call.method,
    target: `${prefix}${call.path}${parameters.length > 0 ? `?${parameters.join('&')}` : ''}`,
    label: labelOf(call),
    headers: { ...baseHeaders, ...(contentType && { 'content-type': contentType }), ...call.headers },
    body: call.json === undefined ? call.upload : stringifyJson(call.json),
  };
}

/** Encodes X-Registry-Auth and X-Registry-Config: URL-safe base64 with padding, which Node's base64url omits. */
export function encodeHeaderJson(value: unknown): string {
  return Buffer.from(JSON.stringify(value)).toString('base64').replaceAll('+', '-').replaceAll('/', '_');
}
