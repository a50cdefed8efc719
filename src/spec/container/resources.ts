import { BerthError } from '../../base/errors.ts';
import type { Int64 } from '../../base/json.ts';
import type { Throttle } from '../../engine/types/container.ts';
import { flag } from '../../flags/flag.ts';
import { parseBytes } from '../../values/bytes.ts';
import { parseInteger } from '../../values/numbers.ts';
import { parseDeviceAmount, parseWeight } from '../parse/devices.ts';
import {
  formatBytes,
  formatUlimit,
  mergeUlimits,
  parseCpus,
  parseSwap,
  parseUlimit,
  ULIMIT_NAMES,
} from '../parse/limits.ts';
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
    flag.of('decimal', parseCpus)('--cpus', 'How many CPUs it may use, such as 1.5', { since: '1.25' }),
    { show: (nanos) => String(Number(nanos) / 1e9) },
  ),
  cpuShares: field('Host.CpuShares', flag.int64('-c, --cpu-shares', 'Its weight when CPUs are contended')),
  cpuPeriod: field('Host.CpuPeriod', flag.int64('--cpu-period', 'Length of a scheduler period, in microseconds')),
  cpuQuota: field('Host.CpuQuota', flag.int64('--cpu-quota', 'CPU time it gets per period, in microseconds')),
  cpuRealtimePeriod: field(
    'Host.CpuRealtimePeriod',
    flag.int64('--cpu-rt-period', 'Length of a real-time period, in microseconds', { since: '1.25' }),
  ),
  cpuRealtimeRuntime: field(
    'Host.CpuRealtimeRuntime',
    flag.int64('--cpu-rt-runtime', 'Real-time CPU time it gets per period, in microseconds', { since: '1.25' }),
  ),
  cpusetCpus: field('Host.CpusetCpus', flag.string('--cpuset-cpus', 'CPUs it may run on, such as 0-3 or 0,2')),
  cpusetMems: field('Host.CpusetMems', flag.string('--cpuset-mems', 'Memory nodes it may use, such as 0-3 or 0,2')),
  memory: field('Host.Memory', flag.bytes('-m, --memory', 'Most memory it may use'), asBytes),
  memoryReservation: field(
    'Host.MemoryReservation',
    flag.bytes('--memory-reservation', 'Memory it is pushed back to when the host runs short'),
    asBytes,
  ),
  memorySwap: field(
    'Host.MemorySwap',
    flag.of('bytes', parseSwap)('--memory-swap', 'Most memory and swap together, or -1 for any amount of swap'),
    asBytes,
  ),
  kernelMemory: field(
    'Host.KernelMemory',
    flag.bytes('--kernel-memory', 'Most kernel memory it may use; engines since API 1.42 drop this'),
    asBytes,
  ),
  blkioWeight: field(
    'Host.BlkioWeight',
    flag.uint16('--blkio-weight', 'Its weight when disks are contended, from 10 to 1000'),
  ),
  pidsLimit: field('Host.PidsLimit', flag.int64('--pids-limit', 'Most processes it may have, or -1 for any number')),
};

export const resourceSettings = {
  ...updatableResources,
  memorySwappiness: setting(
    flag.int('--memory-swappiness', 'How readily its pages are swapped out, from 0 to 100', { default: -1 }),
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
    flag.boolean('--oom-kill-disable', 'Never kill it for running out of memory'),
  ),
  oomScoreAdjustment: field(
    'Host.OomScoreAdj',
    flag.int('--oom-score-adj', 'How likely it is killed when the host runs out of memory, from -1000 to 1000'),
  ),
  shmSize: field('Host.ShmSize', flag.bytes('--shm-size', 'Size of its /dev/shm'), asBytes),
  ulimits: listField(
    'Host.Ulimits',
    flag.listOf('--ulimit', 'Limit per process: NAME=SOFT[:HARD]', parseUlimit, {
      valueName: 'ulimit',
      complete: ULIMIT_NAMES.map((name) => `${name}=`),
    }),
    { show: formatUlimit, tidy: mergeUlimits },
  ),
  cgroupParent: field('Host.CgroupParent', flag.string('--cgroup-parent', 'Cgroup to put its own under')),
  deviceWeights: listField(
    'Host.BlkioWeightDevice',
    flag.listOf('--blkio-weight-device', 'Its weight on one disk: DEVICE:WEIGHT', parseWeightDevice),
    { show: ({ Path, Weight }) => `${Path}:${Weight}` },
  ),
  readBytes: throttle('BlkioDeviceReadBps', '--device-read-bps', 'Most bytes read per second: DEVICE:RATE', parseBytes),
  writeBytes: throttle(
    'BlkioDeviceWriteBps',
    '--device-write-bps',
    'Most bytes written per second: DEVICE:RATE',
    parseBytes,
  ),
  readOperations: throttle(
    'BlkioDeviceReadIOps',
    '--device-read-iops',
    'Most reads per second: DEVICE:RATE',
    parseOperations,
  ),
  writeOperations: throttle(
    'BlkioDeviceWriteIOps',
    '--device-write-iops',
    'Most writes per second: DEVICE:RATE',
    parseOperations,
  ),
  cpuCount: field('Host.CpuCount', flag.int64('--cpu-count', 'How many CPUs it may use (Windows)', { os: 'windows' })),
  cpuPercent: field(
    'Host.CpuPercent',
    flag.int64('--cpu-percent', 'Share of the CPUs it may use (Windows)', { os: 'windows' }),
  ),
  ioBandwidth: field(
    'Host.IOMaximumBandwidth',
    flag.bytes('--io-maxbandwidth', 'Most bytes per second on the system drive (Windows)', { os: 'windows' }),
    asBytes,
  ),
  ioOperations: field(
    'Host.IOMaximumIOps',
    flag.uint64('--io-maxiops', 'Most operations per second on the system drive (Windows)', { os: 'windows' }),
  ),
};
