import { messageOf } from '../../base/errors.ts';
import type { Io } from '../../cli/io.ts';
import * as containers from '../../engine/containers.ts';
import { unlessMissing } from '../../engine/errors.ts';
import { type Diagnosis, describeEvidence, diagnose } from '../containers/diagnosis.ts';
import { probeTimeout } from './examine.ts';
import { diagnoseSwap } from './swaps.ts';

/** Implements `doctor CONTAINER`. If the container cannot be inspected, it prints why and resolves to undefined. */
export async function diagnoseNamed(io: Io, name: string): Promise<Diagnosis | undefined> {
  const engine = (await io.openEngine()).with({ timeout: probeTimeout(io) });
  try {
    const container = await unlessMissing(containers.inspect(engine, name));
    const ofSwap = await diagnoseSwap(engine, container ? containers.nameInRecord(container) : name, container);
    return ofSwap ?? (await diagnose(engine, container ?? (await containers.inspect(engine, name))));
  } catch (error) {
    io.signal.throwIfAborted();
    io.stderr.line(messageOf(error));
    return undefined;
  }
}

export function describeDiagnosis(diagnosis: Diagnosis): string {
  const { Message, NextStep } = diagnosis;
  return [Message, ...describeEvidence(diagnosis), ...(NextStep ? [`Next: ${NextStep}`] : [])].join('\n  ');
}
