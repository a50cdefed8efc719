/**
 * The length of "2024-01-02T03:04:05.000000000Z" and a space. These have a fixed width and zone, so they sort as text.
 */
export const STAMP_BYTES = 31;

export function isStamp(text: string): boolean {
  return /^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d\.\d{9}Z$/.test(text);
}

/** Where the container's own bytes begin: after the timestamp, and after the attributes that --details adds. */
export function textStart(bytes: Buffer, details: boolean): number {
  return details ? Math.max(bytes.indexOf(32, STAMP_BYTES) + 1, STAMP_BYTES) : STAMP_BYTES;
}

/**
 * Returns the --since and --until that select entries with this time. They allow a microsecond, because Podman rounds
 * them.
 */
export function rangeAround(time: string): { since: string; until: string } | undefined {
  const milliseconds = Date.parse(`${time.slice(0, 19)}Z`);
  if (Number.isNaN(milliseconds)) return undefined;
  const exact = BigInt(milliseconds) * 1_000_000n + BigInt(time.slice(20, 29));
  const format = (nanoseconds: bigint): string => String(nanoseconds).replace(/\d{9}$/, '.$&');
  return { since: format(exact - 1000n), until: format(exact + 1000n) };
}
