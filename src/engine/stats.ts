import { route } from './call.ts';
import type { Engine } from './engine.ts';

interface CpuStats {
  cpu_usage?: { total_usage?: number | bigint; percpu_usage?: unknown[] | null };
  system_cpu_usage?: number | bigint;
  online_cpus?: number;
}

export interface StatsSample {
  id?: string;
  name?: string;
  read?: string;
  preread?: string;
  num_procs?: number;
  cpu_stats?: CpuStats;
  precpu_stats?: CpuStats;
  memory_stats?: {
    usage?: number;
    limit?: number | bigint;
    privateworkingset?: number;
    stats?: Record<string, number>;
  };
  blkio_stats?: { io_service_bytes_recursive?: { op: string; value: number }[] | null };
  storage_stats?: { read_size_bytes?: number; write_size_bytes?: number };
  networks?: Record<string, { rx_bytes: number; tx_bytes: number }>;
  pids_stats?: { current?: number };
}

/** Yields one sample per second. */
export function stream(engine: Engine, name: string): Promise<AsyncGenerator<StatsSample>> {
  return engine.lines({ method: 'GET', path: route`/containers/${name}/stats`, pace: 'stream', query: { stream: 1 } });
}

/** This takes a second or two, because the engine needs two samples to measure CPU use. */
export function once(engine: Engine, name: string): Promise<StatsSample> {
  return engine.json({
    method: 'GET',
    path: route`/containers/${name}/stats`,
    pace: { grace: async () => 2 },
    awaiting: 'statistics',
    query: { stream: 0 },
  });
}
