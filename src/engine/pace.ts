/** How long a call is expected to take, which determines its deadline. */
export type Pace =
  /** The engine answers from memory. */
  | 'quick'
  /** The call depends on disks, drivers or networks. */
  | 'slow'
  /** A stream, a wait or a transfer. */
  | 'stream'
  /**
   * A quick call that follows a grace period, in seconds. `grace` is called only if the response is late. A negative
   * period means no limit.
   */
  | { grace: () => Promise<number> };
