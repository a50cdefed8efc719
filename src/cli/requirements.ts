import { BerthError, messageOf } from '../base/errors.ts';
import { compareText } from '../base/text.ts';
import type { Engine, Ping } from '../engine/engine.ts';
import type { Requirements } from '../flags/flag.ts';

export interface LabelledRequirements extends Requirements {
  /** A command's words, or a flag in quotes. */
  label: string;
  isFlag?: boolean;
}

/** Rejects a command or flag that the engine would not understand or would silently ignore. The error names it. */
export async function checkRequirements(engine: Engine, requirements: readonly LabelledRequirements[]): Promise<void> {
  const demanding = requirements.filter(({ since, os, experimental }) => since || os || experimental);
  if (demanding.length === 0) return;
  // If the engine cannot be reached, let the command report that, with its own exit code.
  const ping = await engine.ping().catch(() => undefined);
  if (!ping) return;
  const faults = new Set<string>();
  for (const requirement of demanding) {
    const fault = await faultOf(requirement, engine, ping);
    if (fault && !requirement.isFlag) throw new BerthError(fault);
    if (fault) faults.add(fault);
  }
  if (faults.size > 0) throw new BerthError([...faults].sort(compareText).join('\n'));
}

async function faultOf(
  { label, since, os, experimental }: LabelledRequirements,
  engine: Engine,
  ping: Ping,
): Promise<string | undefined> {
  if (since && !(await engine.supports(since))) return engine.require(since, label).then(() => undefined, messageOf);
  if (os && ping.os && os !== ping.os)
    return `${label} is only supported on a Docker daemon running on ${os}, but the Docker daemon is running on ${ping.os}`;
  return experimental && !ping.experimental
    ? `${label} is only supported on a Docker daemon with experimental features enabled`
    : undefined;
}
