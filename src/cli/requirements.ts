import { BerthError } from '../base/errors.ts';
import type { Engine } from '../engine/engine.ts';
import type { Requirements } from '../flags/flag.ts';

export interface LabelledRequirements extends Requirements {
  /** A command's words, or a flag in quotes. */
  label: string;
}

/** Refuses, by name, a command or flag that the engine would not understand, or would silently drop. */
export async function checkRequirements(engine: Engine, requirements: readonly LabelledRequirements[]): Promise<void> {
  const demanding = requirements.filter(({ since, os, experimental }) => since || os || experimental);
  if (demanding.length === 0) return;
  // An engine that cannot be reached is the command's to report, with the command's exit code.
  const ping = await engine.ping().catch(() => undefined);
  if (!ping) return;
  for (const { label, since, os, experimental } of demanding) {
    if (since) await engine.require(since, label);
    if (os && ping.os && os !== ping.os) {
      throw new BerthError(
        `${label} is only supported on a Docker daemon running on ${os}, but the Docker daemon is running on ${ping.os}`,
      );
    }
    if (experimental && !ping.experimental) {
      throw new BerthError(`${label} is only supported on a Docker daemon with experimental features enabled`);
    }
  }
}
