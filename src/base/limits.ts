const MiB = 1024 * 1024;

/** Input beyond these sizes is refused. docs/environment.md states them for users. */
export const limits = {
  textFileBytes: 16 * MiB,
  replyBytes: 256 * MiB,
  jsonLineBytes: 16 * MiB,
  /** When logs are merged, a longer line is continued on the next. */
  logLineBytes: 16 * MiB,
  /** Of a failed call's body, or of the engine's error inside a stream, only this much is kept. */
  errorBytes: 64 * 1024,
  /** Of the status line and headers that a registry or a web server sends. */
  webHeadBytes: MiB,
  jsonDepth: 1000,
  templateDepth: 200,
  /** Of the text that a template makes of one object. */
  templateTextBytes: 64 * MiB,
  /** Blocks entered while rendering one object, which ends a runaway loop. */
  templateSteps: 10_000_000,
} as const;

export function describeLimit(bytes: number): string {
  return `the limit of ${bytes / MiB} MiB`;
}
