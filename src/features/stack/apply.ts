import { prefixed } from '../../base/errors.ts';
import type { Io } from '../../cli/io.ts';
import type { Engine } from '../../engine/engine.ts';
import * as networks from '../../engine/networks.ts';
import * as swarm from '../../engine/swarm.ts';
import type { ServiceSpec } from '../../engine/types/service-spec.ts';
import { noticesOf } from './load.ts';
import { type Plan, pendingId } from './plan.ts';
import type { PlannedService } from './plan-service.ts';
import { removeServices } from './remove.ts';

function withActionInError<T>(action: string, step: Promise<T>): Promise<T> {
  return step.catch((error: unknown) => Promise.reject(prefixed(`failed to ${action}`, error)));
}

/** Resolves to the IDs of the stack's services. */
export async function applyPlan(io: Io, engine: Engine, plan: Plan): Promise<string[]> {
  // Update these first. The engine rejects a change to a secret's value, and only the engine can detect one.
  for (const { kind, spec, existing } of plan.data) {
    if (existing)
      await withActionInError(
        `update ${kind} ${spec.Name}`,
        swarm.update(engine, `${kind}s`, { ...existing, Spec: spec }),
      );
  }
  // Remove services first, because a new service may need their ports.
  await removeServices(io, engine, plan.pruned);
  for (const network of plan.newNetworks) {
    io.stdout.line(`Creating network ${network.Name}`);
    await withActionInError(`create network ${network.Name}`, networks.create(engine, network));
  }
  const newIds = new Map<string, string>();
  for (const { kind, spec } of plan.data.filter(({ existing }) => !existing)) {
    io.stdout.line(`Creating ${kind} ${spec.Name}`);
    const { ID } = await withActionInError(`create ${kind} ${spec.Name}`, swarm.create(engine, `${kind}s`, spec));
    newIds.set(pendingId(kind, spec.Name), ID);
  }
  const ids: string[] = [];
  for (const service of plan.services) {
    fillInIds(service.spec, newIds);
    ids.push(await submit(io, engine, service));
  }
  return ids;
}

function fillInIds({ TaskTemplate: { ContainerSpec: container } }: ServiceSpec, newIds: Map<string, string>): void {
  const actual = (id: string): string => newIds.get(id) ?? id;
  for (const secret of container?.Secrets ?? []) secret.SecretID = actual(secret.SecretID);
  for (const config of container?.Configs ?? []) config.ConfigID = actual(config.ConfigID);
  const credentials = container?.Privileges?.CredentialSpec;
  if (credentials?.Config) credentials.Config = actual(credentials.Config);
}

async function submit(io: Io, engine: Engine, { spec, existing, headers, warnings }: PlannedService): Promise<string> {
  if (existing) {
    io.stdout.line(`Updating service ${spec.Name} (id: ${existing.ID})`);
    const update = swarm.update(engine, 'services', { ...existing, Spec: spec }, { headers });
    for (const warning of [...(await withActionInError(`update service ${spec.Name}`, update)), ...warnings])
      io.stderr.line(warning);
    return existing.ID;
  }
  io.stdout.line(`Creating service ${spec.Name}`);
  const { ID, Warnings } = await withActionInError(
    `create service ${spec.Name}`,
    swarm.create(engine, 'services', spec, { headers }),
  );
  for (const warning of [...(Warnings ?? []), ...warnings]) noticesOf(io).hint(warning);
  return ID;
}
