import { BerthError } from '../../../base/errors.ts';
import { decodeWhole, goType } from '../../../base/go-json.ts';
import { formatMilliseconds } from '../../../values/duration.ts';
import { parseChallenges } from './challenge.ts';
import type { RegistryResponse } from './exchange.ts';
import { retryAfter } from './throttle.ts';

/** One error, in the form of the distribution specification. */
interface Fault {
  code?: string;
  message?: string;
  /** As JSON text. */
  detail?: string;
}

const { string, raw, struct, listOf } = goType;
const bodyType = struct<{ errors: Fault[]; details: string }>('errcode.Errors', {
  errors: listOf(struct<Fault>('errcode.Error', { code: string, message: string, detail: raw })),
  details: string,
});

/** docker shows only an error's code if its message is the standard one. */
const STANDARD_MESSAGES = new Map([
  ['UNAUTHORIZED', 'authentication required'],
  ['DENIED', 'requested access to the resource is denied'],
  ['TOOMANYREQUESTS', 'too many requests'],
  ['NAME_UNKNOWN', 'repository name not known to registry'],
  ['MANIFEST_UNKNOWN', 'manifest unknown'],
  ['MANIFEST_INVALID', 'manifest invalid'],
]);
const CODES_BY_STATUS: Record<number, string> = { 401: 'UNAUTHORIZED', 403: 'DENIED', 429: 'TOOMANYREQUESTS' };
const CODES_BY_TOKEN_ERROR = new Map([
  ['invalid_token', 'UNAUTHORIZED'],
  ['insufficient_scope', 'DENIED'],
]);

/** How much is shown of a response that is not a list of errors, such as a proxy's web page. */
const SHOWN_CHARACTERS = 300;

/** An error response from the registry. */
export class Refusal extends BerthError {
  constructor(
    message: string,
    readonly status: number,
    /** Whether docker replaces this message with "no such manifest". */
    readonly meansMissing = false,
  ) {
    super(message);
  }
}

/** Returns a successful response, and throws an error for any other. */
export function accepted(response: RegistryResponse): RegistryResponse {
  const { status, statusText } = response;
  if (status < 300) return response;
  const wait = retryAfter(response);
  const advice = wait ? ` (the server asks to try again in ${formatMilliseconds(wait)})` : '';
  if (status < 400 || status >= 500) {
    throw new Refusal(`received unexpected HTTP status: ${status} ${statusText}${advice}`, status);
  }
  const faults = [...faultsInChallenge(response), ...faultsInBody(response)];
  const [first = {}] = faults;
  const lines = faults.map(describeFault);
  throw new Refusal(
    lines.length === 1 ? `${lines[0]}${advice}` : `errors:\n${lines.join('\n')}${advice}\n`,
    status,
    !isBare(first) && ['UNAUTHORIZED', 'MANIFEST_UNKNOWN', 'NAME_UNKNOWN'].includes(first.code ?? ''),
  );
}

function faultsInChallenge({ headers }: RegistryResponse): Fault[] {
  const parameters = parseChallenges(headers.get('www-authenticate')).bearer?.parameters;
  const code = CODES_BY_TOKEN_ERROR.get(parameters?.get('error') ?? '');
  return code
    ? [{ code, message: parameters?.get('error_description') || STANDARD_MESSAGES.get(code), detail: '{}' }]
    : [];
}

function faultsInBody({ status, statusText, body }: RegistryResponse): Fault[] {
  const text = body.toString();
  const { errors = [], details } = decodeOrNothing(text);
  if (errors.length > 0 && !details) return errors;
  const message = (details || text).trim().slice(0, SHOWN_CHARACTERS) || `${status} ${statusText}`;
  return [{ code: CODES_BY_STATUS[status], message, detail: '{}' }];
}

function decodeOrNothing(text: string): ReturnType<typeof bodyType.zero> {
  try {
    return decodeWhole(text, bodyType);
  } catch (error) {
    if (error instanceof BerthError) return {};
    throw error;
  }
}

function isBare({ code = '', message, detail = 'null' }: Fault): boolean {
  return detail === 'null' && (!message || message === STANDARD_MESSAGES.get(code));
}

function describeFault(fault: Fault): string {
  const name = (fault.code || 'unknown').toLowerCase().replaceAll('_', ' ');
  // Remove control characters, so that a server's text cannot affect the terminal.
  return (isBare(fault) ? name : `${name}: ${fault.message ?? ''}`).replace(/\p{Cc}+/gu, ' ');
}
