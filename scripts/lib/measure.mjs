import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';

export function median(values) {
  return values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)];
}

/**
 * Runs a shell line in which `cli` is the program under test. `time` is the path of GNU time, which reports the
 * program's peak memory. The CPU time comes from bash, which measures it more precisely.
 */
export function measure(line, cli, { env, work, time }) {
  const [clock, memory] = [join(work, 'clock'), join(work, 'memory')];
  const script = `set -o pipefail; TIMEFORMAT='%3R %3U %3S'
    cli() { { time "$TIME" -f %M -o "$MEMORY" "$CLI" "$@" 2>&3; } 3>&2 2>"$CLOCK"; }; ${line}`;
  const { status, stdout, stderr } = spawnSync('bash', ['-c', script], {
    cwd: work,
    env: { ...env, CLI: cli, TIME: time, CLOCK: clock, MEMORY: memory },
    encoding: 'utf8',
  });
  if (status !== 0) throw new Error(`${cli}: ${line} failed: ${stderr}`);
  const [wall, user, system] = readFileSync(clock, 'utf8').split(' ').map(Number);
  return { wall, cpu: user + system, megabytes: Number(readFileSync(memory, 'utf8')) / 1024, output: stdout };
}

/**
 * Runs the contenders in turn, `rounds` times. Returns each contender's medians, and the median ratio of the first
 * contender to it.
 */
export function compare(contenders, rounds, setting) {
  const run = ({ line, cli }) => measure(line, cli, setting);
  // Every other round runs in reverse order, because a run leaves work for the disk and the engine that slows the next.
  const runs = Array.from({ length: rounds }, (_, round) =>
    round % 2 === 0 ? contenders.map(run) : contenders.toReversed().map(run).reverse(),
  );
  return contenders.map((_, index) => {
    const summary = { output: runs[0][index].output, ratio: {} };
    for (const key of ['wall', 'cpu', 'megabytes']) {
      summary[key] = median(runs.map((round) => round[index][key]));
      summary.ratio[key] = median(runs.map((round) => round[0][key] / round[index][key]));
    }
    return summary;
  });
}
