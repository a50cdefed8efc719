/** How long a call may rightly take, which decides its deadline. */
export type Pace =
  /** The engine answers from memory. */
  | 'quick'
  /** It depends on disks, drivers or networks. */
  | 'slow'
  /** A stream, a wait or a transfer. */
  | 'stream'
  /** Quick, after a grace period in seconds. That is asked for only when the answer is late; negative means for ever. */
  | { grace: () => Promise<number> };
