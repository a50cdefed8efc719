import { BerthError, messageOf } from '../../../base/errors.ts';
import type { Io } from '../../../cli/io.ts';
import * as containers from '../../../engine/containers.ts';
import type { Engine } from '../../../engine/engine.ts';
import { Mender } from '../dependents/mend.ts';
import { recoverSwaps, relatedLocks, requireAbandoned } from '../recover.ts';
import { SwapClient } from '../swap/client.ts';
import { BusyError, requireReadable } from '../swap/lock.ts';
import { type FoundLock, listLocks, lockOver } from '../swap/lock-label.ts';
import type { RecreateOptions } from './options.ts';

/** `recreate --recover`. With no names it repairs all interrupted swaps, and leaves alone those that are going on. */
export async function recoverContainers(
  io: Io,
  engine: Engine,
  names: readonly string[],
  { dryRun, quiet }: Pick<RecreateOptions, 'dryRun' | 'quiet'>,
): Promise<void> {
  const locks = await listLocks(engine);
  const client = new SwapClient(io, engine);
  const note = (line: string): void => void (quiet || io.stderr.line(line));
  const handled = new Set<FoundLock>();
  const recoverOne = async (word: string): Promise<boolean> => {
    const bare = word.replace(/^\//, '');
    const name = lockOver(bare, locks) ? bare : containers.nameInRecord(await containers.inspect(engine, word));
    const related = relatedLocks(name, locks);
    if (related.length === 0) note(`${name} has no interrupted replacement`);
    if (related.length === 0 || related.some((lock) => handled.has(lock))) return true;
    for (const lock of related) handled.add(lock);
    const isSound = dryRun
      ? await requireAbandoned(client, requireReadable(related)).then(() => true)
      : await recoverSwaps(new Mender(client), related, true);
    if (isSound) for (const repaired of new Set(related.map((lock) => lock.name))) io.stdout.line(repaired);
    return isSound;
  };
  const failed: string[] = [];
  for (const word of names.length > 0 ? names : new Set(locks.map(({ name }) => name).sort())) {
    try {
      if (!(await recoverOne(word))) failed.push(word);
    } catch (error) {
      if (!(error instanceof BerthError) || io.signal.aborted) throw error;
      if (names.length === 0 && error instanceof BusyError)
        note(`${word} is skipped, because another command is replacing it`);
      else {
        io.stderr.line(messageOf(error));
        failed.push(word);
      }
    }
  }
  if (failed.length > 0) throw new BerthError(`Error: failed to recover containers: ${failed.join(', ')}`);
}
