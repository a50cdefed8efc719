import { messageOf } from '../../base/errors.ts';
import { isRunning } from '../../base/holder.ts';
import type { Io } from '../../cli/io.ts';
import * as containers from '../../engine/containers.ts';
import { isRefusal } from '../../engine/errors.ts';
import * as images from '../../engine/images.ts';
import { decodeLabel, HELPER_LABEL, type HelperLabel, helperLabelOf, SNAPSHOT_LABEL } from './label.ts';
import type { HelperHost } from './namespaces.ts';

/** After this long, a command on another machine is assumed to have died while it was preparing its helper. */
const LONGEST_PREPARATION_SECONDS = 600;

/** Only a process on this machine can be checked. For any other, the answer is `looksAbandoned`. */
function isAbandoned({ holder }: HelperLabel, looksAbandoned: boolean): boolean {
  const isAlive = holder && isRunning(holder);
  return isAlive === undefined ? looksAbandoned : !isAlive;
}

/** Removes the helpers and snapshots of commands that were killed. Those of commands that still run are left alone. */
export async function sweepLeftovers(io: Io, { engine, now }: HelperHost): Promise<void> {
  const isOld = (created: number): boolean => now - created > LONGEST_PREPARATION_SECONDS;
  // A refusal means that another sweep was faster, or that a snapshot is still in use.
  const ignoreRefusal = (error: unknown): undefined => {
    if (!isRefusal(error)) throw error;
    io.debug(`sweeping leftovers: ${messageOf(error)}`);
  };

  const helpers = await containers.list(engine, { all: true, filters: [['label', HELPER_LABEL]] }).catch(ignoreRefusal);
  for (const helper of helpers ?? []) {
    const label = helperLabelOf(containers.nameOf(helper), helper.Labels);
    const hasEnded = helper.State === 'created' ? isOld(helper.Created) : ['exited', 'dead'].includes(helper.State);
    if (label && isAbandoned(label, hasEnded))
      await containers.remove(engine, helper.Id, { force: true, volumes: true }).catch(ignoreRefusal);
  }
  const snapshots = await images.list(engine, { filters: [['label', SNAPSHOT_LABEL]] }).catch(ignoreRefusal);
  for (const { Id, Labels, RepoTags, Created } of snapshots ?? []) {
    const label = decodeLabel(Labels?.[SNAPSHOT_LABEL]);
    const isTagged = images.realNames(RepoTags).length > 0;
    if (label && !isTagged && isAbandoned(label, isOld(Created)))
      await images.remove(engine, Id, { force: false, noprune: true, platforms: [] }).catch(ignoreRefusal);
  }
}
