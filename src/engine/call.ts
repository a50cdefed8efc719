import { BerthError } from '../base/errors.ts';
import { stringifyJson } from '../base/json.ts';
import { encodeFilters, type Filters } from '../values/filters.ts';
import { EngineError } from './errors.ts';
import type { Pace } from './pace.ts';
import type { HttpRequest, Method } from './transport.ts';

type QueryValue = string | number | bigint | boolean | undefined | readonly string[];

export interface Call {
  method: Method;
  /** Made with `route` when it holds a user's text. */
  path: string;
  pace: Pace;
  /** Completes "Waiting for …": "web to stop". */
  awaiting?: string;
  /** False, undefined and empty values are left out. A list repeats its name, also for an empty item. */
  query?: Record<string, QueryValue>;
  filters?: Filters;
  headers?: Record<string, string>;
  json?: unknown;
  upload?: AsyncIterable<Uint8Array> | Uint8Array;
}

/** A template tag that keeps names from changing the path they are put in: route`/containers/${name}/json`. */
export function route(parts: TemplateStringsArray, ...names: string[]): string {
  const nounBefore = (at: number): string | undefined => parts[at]?.split('/').at(-2)?.replace(/s$/, '');
  return String.raw({ raw: parts }, ...names.map((name, at) => encodeName(name, nounBefore(at))));
}

/** The name of an object without the space around it. An empty one is refused before the engine can misread it. */
export function trimName(name: string, noun: string): string {
  if (name.trim() === '') throw new BerthError(`invalid ${noun} name or ID: value is empty`);
  return name.trim();
}

export function encodeName(name: string, noun = 'object'): string {
  // docker sends the names of these two kinds as they are.
  const exact = noun === 'image' || noun === 'checkpoint' ? name : trimName(name, noun);
  // Slashes stay: images and links have them, and `inspect` prints a container's name with one in front.
  const segments = exact.split('/').filter(Boolean);
  // Either of these would make the path that of another call.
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

/** The form of X-Registry-Auth and X-Registry-Config: URL-safe base64 that, unlike Node's, keeps its padding. */
export function encodeHeaderJson(value: unknown): string {
  return Buffer.from(JSON.stringify(value)).toString('base64').replaceAll('+', '-').replaceAll('/', '_');
}
