import { BerthError } from '../../base/errors.ts';
import type { Engine } from '../../engine/engine.ts';
import * as system from '../../engine/system.ts';
import type { Container } from '../../engine/types/container.ts';

/** What the helpers need to know about an engine. */
export interface HelperHost {
  engine: Engine;
  isPodman: boolean;
  /** The engine's clock when this command began, in seconds. */
  now: number;
}

export async function describeHost(engine: Engine, command: string): Promise<HelperHost> {
  const version = await system.version(engine);
  if (version.Os === 'windows') throw new BerthError(`${command} works only with Linux containers`);
  const now = (await engine.ping()).time ?? Date.now() / 1000;
  return { engine, isPodman: system.isPodman(version), now };
}

/**
 * The NetworkMode or PidMode that joins a running container's namespace. Podman refuses to remove a container that
 * another one names, so there the helper names the namespace's file instead.
 */
export function joinMode({ isPodman }: HelperHost, { Id, State }: Container, namespace: 'net' | 'pid'): string {
  return isPodman && State.Pid ? `ns:/proc/${State.Pid}/ns/${namespace}` : `container:${Id}`;
}

/** A helper must leave the engine's user namespace if its target has. */
export function usernsModeFor({ HostConfig }: Container): string | undefined {
  return HostConfig.UsernsMode === 'host' ? 'host' : undefined;
}

/** Docker also reports a container as running while it waits to be restarted. */
export function hasProcesses({ State }: Container): boolean {
  return (State.Running || State.Paused) && !State.Restarting;
}

/** Whether the container has been running without a restart since the record `before` was read. */
export function isSameRun(before: Container, now: Container): boolean {
  return hasProcesses(now) && now.State.StartedAt === before.State.StartedAt;
}
