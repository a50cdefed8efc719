import { unescape as percentDecode } from 'node:querystring';
import { BerthError } from '../../base/errors.ts';
import { compareText } from '../../base/text.ts';
import type { Io } from '../../cli/io.ts';
import type { Engine } from '../../engine/engine.ts';
import { unlessMissing } from '../../engine/errors.ts';
import * as swarm from '../../engine/swarm.ts';
import { shortId } from '../../format/human.ts';
import { pairsToMap } from '../../values/pairs.ts';
import { readRecords, STAMP_BYTES, textStart } from '../logs/records.ts';
import { nameResolver } from './tasks.ts';

export interface ServiceLogOptions {
  timestamps: boolean;
  details: boolean;
  noResolve: boolean;
  noTaskIds: boolean;
  noTrunc: boolean;
  /** The number of digits in the highest slot number. */
  slotWidth: number;
}

const TASK_KEY = 'com.docker.swarm.task.id';

/** Prints each line with its task and node as a prefix. The log must include timestamps and details. */
export async function printServiceLogs(
  io: Io,
  engine: Engine,
  log: AsyncIterable<Buffer>,
  options: ServiceLogOptions,
): Promise<void> {
  const names = nameResolver(engine, options.noResolve);
  const origins = new Map<string, string>();
  const describeOrigin = async (id: string): Promise<string> => {
    const task = await unlessMissing(swarm.get(engine, 'tasks', id));
    const shownId = options.noTrunc ? id : shortId(id);
    if (!task) return shownId;
    const slot = String(task.Slot ?? 0);
    const name = `${await names.service(task.ServiceID)}.${slot}${options.noTaskIds ? '' : `.${shownId}`}`;
    return `${name}@${await names.node(task.NodeID)}${' '.repeat(Math.max(0, options.slotWidth - slot.length))}`;
  };

  for await (const batch of readRecords(log, false, true)) {
    for (const { stream, bytes } of batch) {
      const start = textStart(bytes, true);
      const attributes = bytes.toString('utf8', STAMP_BYTES, start - 1).split(',');
      const id = pairsToMap(attributes)[TASK_KEY];
      if (!id) throw new BerthError('malformed reply: a log line does not name its task');
      if (!origins.has(id)) origins.set(id, await describeOrigin(id));
      const own = attributes
        .filter((pair) => !/^com\.docker\.swarm\.(task|node|service)\.id=/.test(pair))
        .map((pair) => percentDecode(pair.replaceAll('+', ' ')))
        .sort(compareText);
      const prefix = `${options.timestamps ? bytes.toString('latin1', 0, STAMP_BYTES) : ''}${origins.get(id)}    | ${options.details ? `${own.join(',')} ` : ''}`;
      io[stream].write(Buffer.concat([Buffer.from(prefix), bytes.subarray(start)]));
    }
    await io.stdout.waitForReader();
  }
}
