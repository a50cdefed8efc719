import type { Io } from '../../cli/io.ts';
import * as containers from '../../engine/containers.ts';
import type { Engine } from '../../engine/engine.ts';
import { EngineError } from '../../engine/errors.ts';
import * as images from '../../engine/images.ts';
import * as swarm from '../../engine/swarm.ts';
import type { ServicePort, ServiceSpec } from '../../engine/types/service-spec.ts';
import { IMAGE_LABEL } from '../../engine/types/stack.ts';
import type { Service } from '../../engine/types/swarm.ts';
import { formatReference, parseReference, tryParseReference, withDefaultTag } from '../../values/reference.ts';
import { authFor } from '../registry/logins.ts';
import { pinImage } from '../swarm/pin-image.ts';
import { describePort } from '../swarm/request/network.ts';
import type { StackService } from './format/service.ts';
import type { IdOf } from './request/data.ts';
import { serviceSpec } from './request/service.ts';
import type { Stack } from './request/stack.ts';

export const RESOLVE_IMAGE_CHOICES = ['always', 'changed', 'never'];

const SERVICE_NAME = /^[a-z\d]([\w-]{0,61}[a-z\d])?$/i;

export interface ImageOptions {
  resolveImage: string;
  withRegistryAuth?: boolean;
}

export interface PlannedService {
  spec: ServiceSpec;
  existing?: Service;
  headers: Record<string, string>;
  /** To be printed if the engine accepts the service. */
  warnings: string[];
}

interface Subject {
  stack: Stack;
  key: string;
  service: StackService;
  /** The stack's services, as the engine has them. */
  deployed: readonly Service[];
  idOf: IdOf;
}

export async function planService(
  io: Io,
  engine: Engine,
  subject: Subject,
  options: ImageOptions,
): Promise<PlannedService> {
  const { stack, key, service, deployed, idOf } = subject;
  const spec = serviceSpec(stack, key, service, idOf);
  const task = spec.TaskTemplate;
  const existing = deployed.find(({ Spec }) => Spec.Name === spec.Name);
  if (existing) checkMode(subject, spec, existing);
  else await checkName(engine, subject);
  await containers.requireMountOptions(engine, task.ContainerSpec?.Mounts);
  if (existing) avoidRestart(spec, existing.Spec);
  if (!(await engine.supports('1.29'))) [spec.Networks, task.Networks] = [task.Networks, undefined];
  return { spec, existing, ...(await settleImage(io, engine, spec, existing, options)) };
}

/** Another count of forced updates would restart the tasks, and so would the same ports in another order. */
function avoidRestart({ TaskTemplate, EndpointSpec }: ServiceSpec, before: ServiceSpec): void {
  TaskTemplate.ForceUpdate = before.TaskTemplate.ForceUpdate;
  const positions = new Map(before.EndpointSpec?.Ports?.map((port, at) => [describePort(port), at]));
  const positionOf = (port: ServicePort): number => positions.get(describePort(port)) ?? -1;
  const ports = EndpointSpec?.Ports ?? [];
  if (ports.every((port) => positionOf(port) >= 0)) ports.sort((a, b) => positionOf(a) - positionOf(b));
}

function checkMode({ stack, key }: Subject, { Name, Mode }: ServiceSpec, existing: Service): void {
  const [before] = Object.keys(existing.Spec.Mode ?? {});
  if (!before || before in Mode) return;
  const fault = `failed to update service ${Name}: service mode change is not allowed; remove the service first`;
  stack.refuse(['services', key, 'deploy', 'mode'], fault);
}

/** For a question that docker does not ask, and that a proxy in front of the engine may therefore not allow. */
export function unlessRefused<T>(call: Promise<T>): Promise<T | undefined> {
  return call.catch((error: unknown) => (error instanceof EngineError ? undefined : Promise.reject(error)));
}

async function checkName(engine: Engine, { stack, key }: Subject): Promise<void> {
  const name = stack.nameOf(key);
  const refuse = (fault: string): never =>
    stack.refuse(['services', key], `failed to create service ${name}: ${fault}`);
  if (name.length > 63) refuse('name must be 63 characters or fewer');
  if (!SERVICE_NAME.test(name)) refuse('name must be valid as a DNS name component');
  const other = await unlessRefused(swarm.get(engine, 'services', name));
  if (other?.Spec?.Name === name) refuse('name conflicts with an existing object, which is not part of the stack');
}

/** An image that is not looked up keeps the digest that it was pinned to, unless the file now names another. */
async function settleImage(
  io: Io,
  engine: Engine,
  { TaskTemplate: task }: ServiceSpec,
  existing: Service | undefined,
  { resolveImage, withRegistryAuth }: ImageOptions,
): Promise<Pick<PlannedService, 'headers' | 'warnings'>> {
  const { ContainerSpec: container } = task;
  if (!container) return { headers: {}, warnings: [] };
  const auth = withRegistryAuth ? await authFor(io, parseReference(container.Image).domain) : undefined;
  const isSame = existing?.Spec.Labels?.[IMAGE_LABEL] === container.Image;
  const wantsLookUp = resolveImage === 'always' || (resolveImage === 'changed' && !isSame);
  const looksUp = wantsLookUp && (await engine.supports('1.30'));
  if (isSame && !looksUp) container.Image = existing.Spec.TaskTemplate.ContainerSpec?.Image ?? container.Image;
  const reference = tryParseReference(container.Image);
  if (reference) container.Image = formatReference(withDefaultTag(reference));
  const warnings = looksUp && reference ? await pinImage(engine, task, container, auth ?? {}) : [];
  return { headers: auth ? images.authHeader(auth) : {}, warnings };
}
