import { BerthError } from '../../../base/errors.ts';
import type { Int64 } from '../../../base/json.ts';
import type { Throttle } from '../../../engine/types/container.ts';
import { flag } from '../../../flags/flag.ts';
import { parseBytes } from '../../../values/bytes.ts';
import { parseInteger } from '../../../values/numbers.ts';
import { parseDeviceAmount, parseWeight } from './parse/devices.ts';
import {
  formatBytes,
  formatUlimit,
  mergeUlimits,
  parseCpus,
  parseSwap,
  parseUlimit,
  ULIMIT_NAMES,
} from './parse/limits.ts';
import { field, listField, type Setting, setting } from './setting.ts';

const asBytes = { show: formatBytes };

function throttle(
  key: string,
  names: string,
  help: string,
  parseRate: (text: string) => Int64,
): Setting<readonly Throttle[]> {
  const declared = flag.listOf(names, help, (text) => parseDeviceAmount(text, 'rate', parseRate));
  return listField(`Host.${key}`, declared, { show: ({ Path, Rate }) => `${Path}:${Rate}` });
}

function parseOperations(text: string): Int64 {
  return parseInteger(text, { unsigned: true });
}

function parseWeightDevice(text: string): { Path: string; Weight: Int64 } {
  const { Path, Rate } = parseDeviceAmount(text, 'weight', parseWeight);
  return { Path, Weight: Rate };
}

/** The limits that `update` can change on a live container. */
export const updatableResources = {
  cpus: field(
    'Host.NanoCpus',
    flag.of('decimal', parseCpus)('--cpus', 'Limit the container to this many CPUs, such as 1.5', { since: '1.25' }),
    { show: (nanos) => String(Number(nanos) / 1e9) },
  ),
  cpuShares: field('Host.CpuShares', flag.int64('-c, --cpu-shares', 'CPU weight relative to other containers')),
  cpuPeriod: field('Host.CpuPeriod', flag.int64('--cpu-period', 'Length of a CPU scheduler period, in microseconds')),
  cpuQuota: field(
    'Host.CpuQuota',
    flag.int64('--cpu-quota', 'Limit the CPU time per scheduler period, in microseconds'),
  ),
  cpuRealtimePeriod: field(
    'Host.CpuRealtimePeriod',
    flag.int64('--cpu-rt-period', 'Length of a real-time CPU period, in microseconds', { since: '1.25' }),
  ),
  cpuRealtimeRuntime: field(
    'Host.CpuRealtimeRuntime',
    flag.int64('--cpu-rt-runtime', 'Limit the real-time CPU time per period, in microseconds', { since: '1.25' }),
  ),
  cpusetCpus: field(
    'Host.CpusetCpus',
    flag.string('--cpuset-cpus', 'CPUs that the container may run on, such as 0-3 or 0,2'),
  ),
  cpusetMems: field(
    'Host.CpusetMems',
    flag.string('--cpuset-mems', 'NUMA memory nodes that the container may use, such as 0-3 or 0,2'),
  ),
  memory: field('Host.Memory', flag.bytes('-m, --memory', "Limit the container's memory, such as 512m"), asBytes),
  memoryReservation: field(
    'Host.MemoryReservation',
    flag.bytes('--memory-reservation', 'Soft memory limit, enforced when the host runs short of memory'),
    asBytes,
  ),
  memorySwap: field(
    'Host.MemorySwap',
    flag.of('bytes', parseSwap)('--memory-swap', 'Limit memory and swap together, or -1 for unlimited swap'),
    asBytes,
  ),
  kernelMemory: field(
    'Host.KernelMemory',
    flag.bytes('--kernel-memory', "Limit the container's kernel memory; engines since API 1.42 ignore it"),
    asBytes,
  ),
  blkioWeight: field(
    'Host.BlkioWeight',
    flag.uint16('--blkio-weight', 'Disk I/O weight relative to other containers, from 10 to 1000'),
  ),
  pidsLimit: field(
    'Host.PidsLimit',
    flag.int64('--pids-limit', 'Limit the number of processes in the container, or -1 for unlimited'),
  ),
};

export const resourceSettings = {
  ...updatableResources,
  memorySwappiness: setting(
    flag.int('--memory-swappiness', "How readily the container's memory is swapped out, from 0 to 100", {
      default: -1,
    }),
    (value, { HostConfig }) => {
      if (value < -1 || value > 100)
        throw new BerthError(`invalid value: ${value}. Valid memory swappiness range is 0-100`);
      HostConfig.MemorySwappiness = value;
    },
    ({ HostConfig: { MemorySwappiness } }) =>
      typeof MemorySwappiness === 'number' && MemorySwappiness >= 0 ? [String(MemorySwappiness)] : [],
  ),
  oomKillDisable: field(
    'Host.OomKillDisable',
    flag.boolean('--oom-kill-disable', 'Do not kill the container when it runs out of memory'),
  ),
  oomScoreAdjustment: field(
    'Host.OomScoreAdj',
    flag.int(
      '--oom-score-adj',
      'How readily the container is killed when the host runs out of memory, from -1000 to 1000',
      { defaultText: '0' },
    ),
  ),
  shmSize: field(
    'Host.ShmSize',
    flag.bytes('--shm-size', "Size of the container's /dev/shm", { defaultText: '64m' }),
    asBytes,
  ),
  ulimits: listField(
    'Host.Ulimits',
    flag.listOf('--ulimit', 'Set a per-process resource limit: NAME=SOFT[:HARD]', parseUlimit, {
      valueName: 'ulimit',
      complete: ULIMIT_NAMES.map((name) => `${name}=`),
    }),
    { show: formatUlimit, tidy: mergeUlimits },
  ),
  cgroupParent: field('Host.CgroupParent', flag.string('--cgroup-parent', "Parent of the container's cgroup")),
  deviceWeights: listField(
    'Host.BlkioWeightDevice',
    flag.listOf('--blkio-weight-device', 'Disk I/O weight on one device: DEVICE:WEIGHT', parseWeightDevice),
    { show: ({ Path, Weight }) => `${Path}:${Weight}` },
  ),
  readBytes: throttle(
    'BlkioDeviceReadBps',
    '--device-read-bps',
    'Limit the bytes read per second from a device: DEVICE:RATE',
    parseBytes,
  ),
  writeBytes: throttle(
    'BlkioDeviceWriteBps',
    '--device-write-bps',
    'Limit the bytes written per second to a device: DEVICE:RATE',
    parseBytes,
  ),
  readOperations: throttle(
    'BlkioDeviceReadIOps',
    '--device-read-iops',
    'Limit the reads per second from a device: DEVICE:RATE',
    parseOperations,
  ),
  writeOperations: throttle(
    'BlkioDeviceWriteIOps',
    '--device-write-iops',
    'Limit the writes per second to a device: DEVICE:RATE',
    parseOperations,
  ),
  cpuCount: field(
    'Host.CpuCount',
    flag.int64('--cpu-count', 'Limit the container to this many CPUs (Windows)', { os: 'windows' }),
  ),
  cpuPercent: field(
    'Host.CpuPercent',
    flag.int64('--cpu-percent', 'Limit the container to this percentage of the CPUs (Windows)', { os: 'windows' }),
  ),
  ioBandwidth: field(
    'Host.IOMaximumBandwidth',
    flag.bytes('--io-maxbandwidth', 'Limit the bytes per second on the system drive (Windows)', { os: 'windows' }),
    asBytes,
  ),
  ioOperations: field(
    'Host.IOMaximumIOps',
    flag.uint64('--io-maxiops', 'Limit the operations per second on the system drive (Windows)', { os: 'windows' }),
  ),
};
