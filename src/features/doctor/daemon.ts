import { plural } from '../../base/text.ts';
import type { Info } from '../../engine/types/system.ts';
import type { DoctorReport, Finding } from './report.ts';

/** These limits are five to eight times what a healthy daemon uses. docs/troubleshooting.md has the measurements. */
const ALLOWANCES = {
  NFd: { base: 200, perRunning: 40, noun: 'file descriptors' },
  NGoroutines: { base: 400, perRunning: 60, noun: 'goroutines' },
};

/** A swarm node has additional connections and watchers. */
const SWARM_FACTOR = 3;

export function examineDaemon(info: Info): { Daemon: NonNullable<DoctorReport['Daemon']>; findings: Finding[] } {
  const Running = info.ContainersRunning + info.ContainersPaused;
  const limit = (key: keyof typeof ALLOWANCES): number =>
    ALLOWANCES[key].base * (info.Swarm?.LocalNodeState === 'active' ? SWARM_FACTOR : 1) +
    ALLOWANCES[key].perRunning * Running;
  const { Containers, NFd, NGoroutines } = info;
  const findings = (['NFd', 'NGoroutines'] as const)
    .filter((key) => info[key] > limit(key))
    .map(
      (key): Finding => ({
        Level: 'fault',
        Code: key === 'NFd' ? 'descriptor-leak' : 'goroutine-leak',
        Message: `The daemon holds ${info[key]} ${ALLOWANCES[key].noun} for ${plural(Running, 'running container')}; more than ${limit(key)} suggests a leak.`,
        NextStep:
          'Find the client that keeps calling, often a supervisor that retries a stop on a stuck container, and pause it.\nRestarting the daemon frees what has leaked.',
      }),
    );
  return {
    Daemon: { Containers, Running, NFd, NFdLimit: limit('NFd'), NGoroutines, NGoroutinesLimit: limit('NGoroutines') },
    findings,
  };
}
