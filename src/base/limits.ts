const MiB = 1024 * 1024;

/** Input that exceeds these limits is rejected. docs/environment.md lists them for users. */
export const limits = {
  textFileBytes: 16 * MiB,
  replyBytes: 256 * MiB,
  jsonLineBytes: 16 * MiB,
  /** When logs are merged, a longer line is continued on the next. */
  logLineBytes: 16 * MiB,
  /** Only this much is kept of a failed call's body, or of an engine error inside a stream. */
  errorBytes: 64 * 1024,
  /** The size of the status line and headers from a registry or a web server. */
  webHeadBytes: MiB,
  jsonDepth: 1000,
  templateDepth: 200,
  /** The size of a template's output for one object. */
  templateTextBytes: 64 * MiB,
  /** The number of blocks that a template may enter for one object. This stops a runaway loop. */
  templateSteps: 10_000_000,
} as const;

export function describeLimit(bytes: number): string {
  return `the limit of ${bytes / MiB} MiB`;
}
