import { getSystemErrorMap } from 'node:util';

/** An expected failure. Its message is printed unchanged. With an empty message, the program exits silently. */
export class BerthError extends Error {
  readonly exitCode: number;

  constructor(message: string, options: { exitCode?: number; cause?: unknown } = {}) {
    super(message, options);
    this.exitCode = options.exitCode ?? 1;
  }
}

const SIGNAL_NUMBERS = { SIGHUP: 1, SIGINT: 2, SIGPIPE: 13, SIGTERM: 15 };

/** The program was interrupted by a signal, or by a reader that closed our stdout (SIGPIPE). */
export class Interrupted extends BerthError {
  constructor(readonly signal: keyof typeof SIGNAL_NUMBERS) {
    super('', { exitCode: 128 + SIGNAL_NUMBERS[signal] });
  }
}

/** The `code` of one of Node's errors, such as ENOENT. */
export function errorCode(error: unknown): string | undefined {
  const code = (error as { code?: unknown } | undefined)?.code;
  return typeof code === 'string' ? code : undefined;
}

export function isOutOfDescriptors(error: unknown): boolean {
  return ['EMFILE', 'ENFILE'].includes(errorCode(error) ?? '');
}

/** Go's wording of the system errors that Node words differently. Scripts match Go's wording. */
const GO_REASONS: Readonly<Record<string, string>> = {
  EBUSY: 'device or resource busy',
  EEXIST: 'file exists',
  EHOSTUNREACH: 'no route to host',
  EIO: 'input/output error',
  EISDIR: 'is a directory',
  ELOOP: 'too many levels of symbolic links',
  ENAMETOOLONG: 'file name too long',
  ENOMEM: 'cannot allocate memory',
  ETXTBSY: 'text file busy',
  EXDEV: 'invalid cross-device link',
};

/** Returns an error's message. A system error is reduced to its reason, such as "no such file or directory". */
export function messageOf(error: unknown): string {
  if (!(error instanceof Error)) return String(error);
  if (error instanceof AggregateError && !error.message) return messageOf(error.errors[0]);
  const { errno } = error as NodeJS.ErrnoException;
  const [code = '', reason = error.message] = (errno !== undefined && getSystemErrorMap().get(errno)) || [];
  return GO_REASONS[code] ?? reason;
}

/** Reports a failed file operation in the format that scripts match: "open a.env: no such file or directory". */
export function fileError(operation: string, path: string, cause: unknown): BerthError {
  if (cause instanceof BerthError) return cause;
  return new BerthError(`${operation} ${path}: ${messageOf(cause)}`, { cause });
}

/** Describes an error that is not a BerthError. Anything other than a system error is reported as a bug in berth. */
export function describeUnexpected(program: string, error: unknown): string {
  const { syscall, path }: Partial<NodeJS.ErrnoException> = error instanceof Error ? error : {};
  if (syscall) return `${path ? `${syscall} ${path}` : syscall}: ${messageOf(error)}`;
  const advice = 'This is a bug in berth. Set BERTH_STACK_TRACE=1 to see where it happened.';
  return `${program}: unexpected failure: ${messageOf(error)}\n${advice}`;
}

/** Puts `prefix: ` before an error's message. An interruption is returned unchanged, so that it stays silent. */
export function prefixed(prefix: string, error: unknown): BerthError {
  if (error instanceof Interrupted) return error;
  return new BerthError(`${prefix}: ${messageOf(error)}`, { cause: error });
}

/** Runs a file operation, and converts a failure with `fileError`. */
export function attempt<T>(operation: string, path: string, step: () => T): T {
  try {
    return step();
  } catch (error) {
    throw fileError(operation, path, error);
  }
}

/** Runs a step, and puts `prefix: ` before its error. */
export function withPrefix<T>(prefix: string, step: () => T): T {
  try {
    return step();
  } catch (error) {
    throw error instanceof BerthError ? prefixed(prefix, error) : error;
  }
}
