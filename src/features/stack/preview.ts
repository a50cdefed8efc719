import type { ServiceSpec } from '../../engine/types/service-spec.ts';
import { changedFields } from './changes.ts';
import type { Plan, PlannedData } from './plan.ts';
import type { PlannedService } from './plan-service.ts';

/** The fields whose values are printed. Any other value may be a password. */
const SHOWN = new Map<string, (spec: ServiceSpec) => unknown>([
  ['Image', ({ TaskTemplate }) => TaskTemplate.ContainerSpec?.Image],
  ['Replicas', ({ Mode }) => Mode.Replicated?.Replicas ?? 1],
]);

/** Returns the lines that --dry-run prints. */
export function describePlan(plan: Plan): string[] {
  return [
    ...plan.pruned.map(({ Spec }) => `Would remove service ${Spec.Name}`).sort(),
    ...plan.newNetworks.map(({ Name }) => `Would create network ${Name}`),
    ...plan.data.map(describeData),
    ...plan.services.map(describeService),
  ];
}

function describeData({ kind, spec, existing }: PlannedData): string {
  if (!existing) return `Would create ${kind} ${spec.Name}`;
  const hasNewLabels = changedFields({ Labels: existing.Spec.Labels }, { Labels: spec.Labels }).length > 0;
  const caveat = kind === 'secret' && spec.Data ? ' (its value cannot be compared)' : '';
  return `${hasNewLabels ? `Would update ${kind} ${spec.Name}: Labels` : `Would keep ${kind} ${spec.Name}`}${caveat}`;
}

function describeService({ spec, existing, changes }: PlannedService): string {
  if (!existing) return `Would create service ${spec.Name}`;
  // The platforms depend on the image, so they are listed only if they change while the image does not.
  const fields = changes
    .filter((field) => field !== 'Platforms' || !changes.includes('Image'))
    .map((field) => {
      const show = SHOWN.get(field);
      return show ? `${field} (${show(existing.Spec)} -> ${show(spec)})` : field;
    });
  // Every update runs a job again and resumes a paused rollout, even an update that changes nothing.
  const isJob = spec.Mode.ReplicatedJob || spec.Mode.GlobalJob;
  if (fields.length > 0)
    return `Would update service ${spec.Name}: ${fields.join(', ')}${isJob ? ' (the job would run again)' : ''}`;
  if (isJob) return `Would run job ${spec.Name} again`;
  if (existing.UpdateStatus?.State?.endsWith('paused')) return `Would resume the paused update of service ${spec.Name}`;
  return `Would keep service ${spec.Name}`;
}
