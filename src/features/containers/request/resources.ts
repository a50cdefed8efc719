import { BerthError } from '../../../base/errors.ts';
import type { HostConfig, ThrottleDevice } from '../../../engine/types/container.ts';
import { flag } from '../../../flags/flag.ts';
import { parseByteRate, parseDeviceWeight, parseOperationRate } from './parse/devices.ts';
import {
  formatBytes,
  formatUlimit,
  mergeUlimits,
  parseCpus,
  parseSwap,
  parseUlimit,
  ULIMIT_NAMES,
} from './parse/limits.ts';
import { type FieldFor, host, type Setting, setting } from './setting.ts';

const asBytes = { show: formatBytes };

function throttle(
  key: FieldFor<HostConfig, ThrottleDevice[]>,
  names: string,
  help: string,
  parse: (text: string) => ThrottleDevice,
): Setting<readonly ThrottleDevice[]> {
  return host.list(key, flag.listOf(names, help, parse), { show: ({ Path, Rate }) => `${Path}:${Rate}` });
}

/** The limits that `update` can change on a live container. */
export const updatableResources = {
  cpus: host.field(
    'NanoCpus',
    flag.of('decimal', parseCpus)('--cpus', 'Limit the container to this many CPUs, such as 1.5', { since: '1.25' }),
    { show: (nanos) => String(Number(nanos) / 1e9) },
  ),
  cpuShares: host.field('CpuShares', flag.int64('-c, --cpu-shares', 'CPU weight relative to other containers')),
  cpuPeriod: host.field('CpuPeriod', flag.int64('--cpu-period', 'Length of a CPU scheduler period, in microseconds')),
  cpuQuota: host.field(
    'CpuQuota',
    flag.int64('--cpu-quota', 'Limit the CPU time per scheduler period, in microseconds'),
  ),
  cpuRealtimePeriod: host.field(
    'CpuRealtimePeriod',
    flag.int64('--cpu-rt-period', 'Length of a real-time CPU period, in microseconds', { since: '1.25' }),
  ),
  cpuRealtimeRuntime: host.field(
    'CpuRealtimeRuntime',
    flag.int64('--cpu-rt-runtime', 'Limit the real-time CPU time per period, in microseconds', { since: '1.25' }),
  ),
  cpusetCpus: host.field(
    'CpusetCpus',
    flag.string('--cpuset-cpus', 'CPUs that the container may run on, such as 0-3 or 0,2'),
  ),
  cpusetMems: host.field(
    'CpusetMems',
    flag.string('--cpuset-mems', 'NUMA memory nodes that the container may use, such as 0-3 or 0,2'),
  ),
  memory: host.field('Memory', flag.bytes('-m, --memory', "Limit the container's memory, such as 512m"), asBytes),
  memoryReservation: host.field(
    'MemoryReservation',
    flag.bytes('--memory-reservation', 'Soft memory limit, enforced when the host runs short of memory'),
    asBytes,
  ),
  memorySwap: host.field(
    'MemorySwap',
    flag.of('bytes', parseSwap)('--memory-swap', 'Limit memory and swap together, or -1 for unlimited swap'),
    asBytes,
  ),
  kernelMemory: host.field(
    'KernelMemory',
    flag.bytes('--kernel-memory', "Limit the container's kernel memory; engines since API 1.42 ignore it"),
    asBytes,
  ),
  blkioWeight: host.field(
    'BlkioWeight',
    flag.uint16('--blkio-weight', 'Disk I/O weight relative to other containers, from 10 to 1000'),
  ),
  pidsLimit: host.field(
    'PidsLimit',
    flag.int64('--pids-limit', 'Limit the number of processes in the container, or -1 for unlimited'),
  ),
};

export const resourceSettings = {
  ...updatableResources,
  memorySwappiness: setting(
    flag.int64('--memory-swappiness', "How readily the container's memory is swapped out, from 0 to 100", {
      default: -1,
    }),
    (value, { HostConfig }) => {
      if (value < -1 || value > 100)
        throw new BerthError(`invalid value: ${value}. Valid memory swappiness range is 0-100`);
      HostConfig.MemorySwappiness = Number(value);
    },
    ({ HostConfig: { MemorySwappiness } }) =>
      typeof MemorySwappiness === 'number' && MemorySwappiness >= 0 ? [String(MemorySwappiness)] : [],
  ),
  oomKillDisable: host.field(
    'OomKillDisable',
    flag.boolean('--oom-kill-disable', 'Do not kill the container when it runs out of memory'),
  ),
  oomScoreAdjustment: host.field(
    'OomScoreAdj',
    flag.int(
      '--oom-score-adj',
      'How readily the container is killed when the host runs out of memory, from -1000 to 1000',
      { defaultText: '0' },
    ),
  ),
  shmSize: host.field(
    'ShmSize',
    flag.bytes('--shm-size', "Size of the container's /dev/shm", { defaultText: '64m' }),
    asBytes,
  ),
  ulimits: host.list(
    'Ulimits',
    flag.listOf('--ulimit', 'Set a per-process resource limit: NAME=SOFT[:HARD]', parseUlimit, {
      valueName: 'ulimit',
      complete: ULIMIT_NAMES.map((name) => `${name}=`),
    }),
    { show: formatUlimit, tidy: mergeUlimits },
  ),
  cgroupParent: host.field('CgroupParent', flag.string('--cgroup-parent', "Parent of the container's cgroup")),
  deviceWeights: host.list(
    'BlkioWeightDevice',
    flag.listOf('--blkio-weight-device', 'Disk I/O weight on one device: DEVICE:WEIGHT', parseDeviceWeight),
    { show: ({ Path, Weight }) => `${Path}:${Weight}` },
  ),
  readBytes: throttle(
    'BlkioDeviceReadBps',
    '--device-read-bps',
    'Limit the bytes read per second from a device: DEVICE:RATE',
    parseByteRate,
  ),
  writeBytes: throttle(
    'BlkioDeviceWriteBps',
    '--device-write-bps',
    'Limit the bytes written per second to a device: DEVICE:RATE',
    parseByteRate,
  ),
  readOperations: throttle(
    'BlkioDeviceReadIOps',
    '--device-read-iops',
    'Limit the reads per second from a device: DEVICE:RATE',
    parseOperationRate,
  ),
  writeOperations: throttle(
    'BlkioDeviceWriteIOps',
    '--device-write-iops',
    'Limit the writes per second to a device: DEVICE:RATE',
    parseOperationRate,
  ),
  cpuCount: host.field(
    'CpuCount',
    flag.int64('--cpu-count', 'Limit the container to this many CPUs (Windows)', { os: 'windows' }),
  ),
  cpuPercent: host.field(
    'CpuPercent',
    flag.int64('--cpu-percent', 'Limit the container to this percentage of the CPUs (Windows)', { os: 'windows' }),
  ),
  ioBandwidth: host.field(
    'IOMaximumBandwidth',
    flag.bytes('--io-maxbandwidth', 'Limit the bytes per second on the system drive (Windows)', { os: 'windows' }),
    asBytes,
  ),
  ioOperations: host.field(
    'IOMaximumIOps',
    flag.uint64('--io-maxiops', 'Limit the operations per second on the system drive (Windows)', { os: 'windows' }),
  ),
};
