import type { Holder } from '../../base/holder.ts';
import { nameOf } from '../../engine/containers.ts';
import type { ContainerSummary, Labels } from '../../engine/types/container.ts';

/** Marks the containers that `debug` and `port-forward` create. */
export const HELPER_LABEL = 'berth.helper';

/** Marks the temporary image of a stopped container. */
export const SNAPSHOT_LABEL = 'berth.snapshot';

const FORMAT_VERSION = 1;

/** The value of either label. It is JSON in base64url, because a snapshot's label passes through Dockerfile syntax. */
export interface HelperLabel {
  version: number;
  /** The helper container's name. Containers that merely inherit the label, through a commit, have other names. */
  name: string;
  holder?: Holder;
}

export function encodeLabel(name: string, holder: Holder): string {
  return Buffer.from(JSON.stringify({ version: FORMAT_VERSION, name, holder })).toString('base64url');
}

/** Of a label that a later release wrote, only the version and the name are read. */
export function decodeLabel(value: string | undefined): HelperLabel | undefined {
  if (!value) return undefined;
  try {
    const { version, name, holder }: HelperLabel = JSON.parse(Buffer.from(value, 'base64url').toString());
    if (typeof name !== 'string' || !(version >= 1)) return undefined;
    return { version, name, holder: version === FORMAT_VERSION ? holder : undefined };
  } catch {
    return undefined;
  }
}

/** Undefined for any container that is not a helper. */
export function helperLabelOf(name: string, labels: Labels | null): HelperLabel | undefined {
  const label = decodeLabel(labels?.[HELPER_LABEL]);
  return label?.name === name ? label : undefined;
}

export function isHelper(summary: ContainerSummary): boolean {
  return helperLabelOf(nameOf(summary), summary.Labels) !== undefined;
}
