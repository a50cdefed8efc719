import type { StatsSample } from '../../../engine/stats.ts';
import { toFixed } from '../../../format/go/print-scalar.ts';
import { binarySize, decimalSize, shortId } from '../../../format/human.ts';
import type { Column, Listing } from '../../../listings/listing.ts';

export interface StatsRow {
  /** The name or ID as it was requested. */
  container: string;
  /** Undefined until the first sample arrives. */
  sample?: StatsSample;
}

export function statsListing(isWindows: boolean, noTrunc: boolean): Listing<StatsRow> {
  const measured = (title: string, show: (sample: StatsSample) => string, absent = '--'): Column<StatsRow> => [
    title,
    ({ sample }) => (sample ? show(sample) : absent),
  ];
  const percent = (value: number): string => `${toFixed(value, 2)}%`;
  const traffic = (amounts: number[]): string => amounts.map((amount) => decimalSize(amount, 3)).join(' / ');
  const limit = (sample: StatsSample): number => Number(sample.memory_stats?.limit ?? 0);
  return {
    type: '*container.statsContext',
    columns: {
      Container: ['CONTAINER', (row) => row.container],
      Name: measured('NAME', ({ name }) => name?.replace(/^\//, '') || '--'),
      ID: measured('CONTAINER ID', ({ id = '' }) => (noTrunc ? id : shortId(id)), ''),
      CPUPerc: measured('CPU %', (sample) => percent(cpuShare(sample, isWindows) * 100)),
      MemUsage: isWindows
        ? measured('PRIV WORKING SET', (sample) => binarySize(sample.memory_stats?.privateworkingset ?? 0), '-- / --')
        : measured(
            'MEM USAGE / LIMIT',
            (sample) => `${binarySize(memoryInUse(sample))} / ${binarySize(limit(sample))}`,
            '-- / --',
          ),
      MemPerc: measured('MEM %', (sample) =>
        isWindows ? '--' : percent(limit(sample) && (memoryInUse(sample) / limit(sample)) * 100),
      ),
      NetIO: measured('NET I/O', ({ networks = {} }) =>
        traffic(
          (['rx_bytes', 'tx_bytes'] as const).map((key) => sum(Object.values(networks).map((network) => network[key]))),
        ),
      ),
      BlockIO: measured('BLOCK I/O', (sample) => traffic(diskTraffic(sample, isWindows))),
      PIDs: measured('PIDS', (sample) => (isWindows ? '--' : String(sample.pids_stats?.current ?? 0))),
    },
    table: isWindows
      ? ['ID', 'Name', 'CPUPerc', 'MemUsage', 'NetIO', 'BlockIO']
      : ['ID', 'Name', 'CPUPerc', 'MemUsage', 'MemPerc', 'NetIO', 'BlockIO', 'PIDs'],
  };
}

function sum(values: readonly number[]): number {
  return values.reduce((total, value) => total + Number(value), 0);
}

/** On Linux, a result of 1 means one fully busy CPU. On Windows it means that all CPUs are busy. */
function cpuShare(
  { cpu_stats: now, precpu_stats: before, read = '', preread = '', num_procs = 0 }: StatsSample,
  isWindows: boolean,
): number {
  const growth = (later: number | bigint = 0, earlier: number | bigint = 0): number =>
    Number(BigInt(later) - BigInt(earlier));
  const used = growth(now?.cpu_usage?.total_usage, before?.cpu_usage?.total_usage);
  const cpus = now?.online_cpus || now?.cpu_usage?.percpu_usage?.length || 0;
  // Windows counts in ticks of 100 ns.
  const available = isWindows
    ? (Date.parse(read) - Date.parse(preread)) * 1e4 * num_procs
    : growth(now?.system_cpu_usage, before?.system_cpu_usage) / cpus;
  return used > 0 && available > 0 ? used / available : 0;
}

/** Excludes the cache that the kernel could drop immediately. cgroup v1 and v2 use different names for it. */
function memoryInUse({ memory_stats: { usage = 0, stats = {} } = {} }: StatsSample): number {
  const droppable = stats.total_inactive_file ?? stats.inactive_file ?? 0;
  return droppable < usage ? usage - droppable : usage;
}

function diskTraffic({ blkio_stats, storage_stats }: StatsSample, isWindows: boolean): number[] {
  if (isWindows) return [storage_stats?.read_size_bytes ?? 0, storage_stats?.write_size_bytes ?? 0];
  const counters = blkio_stats?.io_service_bytes_recursive ?? [];
  return ['read', 'write'].map((operation) =>
    sum(counters.filter(({ op }) => op.toLowerCase() === operation).map(({ value }) => value)),
  );
}
