/** A seeded generator of numbers in [0, 1). */
export function seededRandom(seed) {
  let state = Math.imul(seed + 1, 0x9e3779b1) | 0;
  return () => {
    state = (state + 0x6d2b79f5) | 0;
    let bits = Math.imul(state ^ (state >>> 15), state | 1);
    bits ^= bits + Math.imul(bits ^ (bits >>> 7), bits | 61);
    return ((bits ^ (bits >>> 14)) >>> 0) / 2 ** 32;
  };
}

/** Faults of the connection, which a swap must outlast. */
export const CONNECTION_FAULTS = ['lost request', 'lost reply', 'silence', 'outage'];

const FAULTS = [
  ...CONNECTION_FAULTS,
  ...['lost request', 'lost reply', 'outage', 'long outage', 'SIGKILL', 'SIGKILL', 'Ctrl-C'],
  ...['crash', 'prune', 'prune', 'second swap', 'second swap', 'start --all'],
];

/**
 * What happens in one run: the containers, the command, and the faults. Each fault strikes at one of the command's calls
 * to the engine, counted without heartbeats. Times are in milliseconds.
 */
export function scheduleOf(seed) {
  const random = seededRandom(seed);
  const pick = (...choices) => choices[Math.floor(random() * choices.length)];
  const command = pick('recreate', 'recreate', 'recreate', 'keep-old', 'replace', 'replace', 'rollback');
  const autoRemove = ['recreate', 'replace'].includes(command) && random() < 0.15;
  const dependent = pick(undefined, undefined, undefined, 'network', 'pid', 'link');
  const calls = dependent ? 75 : 42;
  const fault = () => ({
    kind: pick(...FAULTS),
    at: Math.floor(random() * calls),
    duration: pick(300, 2500, 15_000, 55_000),
  });
  return {
    seed,
    command,
    autoRemove,
    dependent,
    restartPolicy: autoRemove ? 'no' : pick('no', 'always', 'unless-stopped'),
    state: autoRemove ? 'running' : pick(...Array(8).fill('running'), 'paused', 'exited'),
    stopTime: pick(0, 0, 700, 2500, 25_000),
    hasHealthCheck: random() < 0.35,
    release: pick('good', 'good', 'good', 'cannot start', 'crashes', 'unhealthy', 'breaks the data'),
    crashTime: pick(100, 1000, 2000),
    isRemote: random() < 0.3,
    faults: Array.from({ length: pick(0, 1, 1, 1, 2, 2, 3, 4, 6) }, fault),
  };
}

/** An unhealthy release with no health check is a good one for all that anybody can see. */
export function isGoodRelease({ release, hasHealthCheck }) {
  return release === 'good' || (release === 'unhealthy' && !hasHealthCheck);
}
