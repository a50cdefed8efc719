import { BerthError } from '../../../base/errors.ts';
import { parseJson, stringifyJson } from '../../../base/json.ts';
import * as containers from '../../../engine/containers.ts';
import type { Engine } from '../../../engine/engine.ts';
import { unlessMissing } from '../../../engine/errors.ts';
import type { Container, Labels, RestartPolicy } from '../../../engine/types/container.ts';
import { KEPT_LABEL } from '../../containers/request/chosen.ts';
import { formerName } from '../swap/names.ts';
import { hasRun } from '../swap/stop.ts';

const FORMAT_VERSION = 1;

/** What a kept container loses by being kept. Its own labels cannot change, so its successors carry this. */
interface KeptRecord {
  id: string;
  restartPolicy: RestartPolicy;
  wasRunning: boolean;
}

export interface KeptContainer extends Omit<KeptRecord, 'id'> {
  container: Container;
  /** No record gave its restart policy, so it gets that of the container that it replaces. */
  borrowsPolicy: boolean;
}

export function labelForKeeping({ Id, HostConfig }: Container, wasRunning: boolean): Labels {
  const record: KeptRecord = { id: Id, restartPolicy: HostConfig.RestartPolicy, wasRunning };
  return { [KEPT_LABEL]: stringifyJson({ version: FORMAT_VERSION, ...record }) };
}

function readRecord({ Config }: Container): KeptRecord | undefined {
  try {
    const record = parseJson<KeptRecord & { version: number }>(Config.Labels?.[KEPT_LABEL] ?? '{}');
    return record.version === FORMAT_VERSION ? record : undefined;
  } catch {
    return undefined;
  }
}

/** The container that --keep-old kept last under this one's name. */
export async function findKept(engine: Engine, current: Container): Promise<KeptContainer> {
  const name = containers.nameInRecord(current);
  const listed = await containers.list(engine, { all: true, filters: [['name', `${name}-old-`]] });
  const kept = listed.filter((summary) => formerName(containers.nameOf(summary), summary.Id) === name);
  const found = await Promise.all(
    kept.map(async ({ Id }) => (await unlessMissing(containers.inspect(engine, Id))) ?? []),
  );
  const lastUsed = ({ Created, State }: Container): number =>
    Math.max(Date.parse(Created), Date.parse(State.FinishedAt ?? '') || 0);
  const [container] = found.flat().sort((a, b) => lastUsed(b) - lastUsed(a));
  if (!container)
    throw new BerthError(`${name} has no kept container to roll back to: only "recreate --keep-old" keeps one`);
  const record = readRecord(current);
  return record?.id === container.Id
    ? { ...record, container, borrowsPolicy: false }
    : {
        container,
        restartPolicy: current.HostConfig.RestartPolicy,
        wasRunning: hasRun(container),
        borrowsPolicy: true,
      };
}
