import { BerthError, prefixed } from '../../base/errors.ts';
import type { Io } from '../../cli/io.ts';
import type { Engine } from '../../engine/engine.ts';
import * as swarm from '../../engine/swarm.ts';
import * as system from '../../engine/system.ts';

/** Resolves "self" to the ID of the node that we are connected to. Any other name or ID is returned unchanged. */
export async function nodeReference(engine: Engine, name: string): Promise<string> {
  if (name !== 'self') return name;
  const { NodeID } = (await system.info(engine)).Swarm;
  if (NodeID) return NodeID;
  // Outside a swarm, this call fails with the engine's own explanation.
  await swarm.list(engine, 'nodes');
  throw new BerthError('node ID not found in /info');
}

/**
 * Implements `promote` and `demote`. It stops at the first failure, because each change affects the managers' quorum.
 */
export async function changeRoles(
  io: Io,
  engine: Engine,
  names: readonly string[],
  Role: 'manager' | 'worker',
): Promise<void> {
  for (const name of names) {
    const node = await swarm.get(engine, 'nodes', name);
    if (node.Spec.Role === Role) {
      io.stdout.line(`Node ${node.ID} is already a ${Role}.`);
      continue;
    }
    await swarm.update(engine, 'nodes', { ...node, Spec: { ...node.Spec, Role } });
    io.stdout.line(
      Role === 'manager' ? `Node ${name} promoted to a manager in the swarm.` : `Manager ${name} demoted in the swarm.`,
    );
  }
}

/** Only a manager has an address to join, so this prints nothing for any other node. */
export async function printJoinInstructions(
  io: Io,
  engine: Engine,
  role: 'worker' | 'manager',
  nodeId: string,
): Promise<void> {
  const [{ JoinTokens }, { ManagerStatus }] = await Promise.all([
    swarm.inspect(engine),
    swarm.get(engine, 'nodes', nodeId),
  ]);
  const token = role === 'worker' ? JoinTokens.Worker : JoinTokens.Manager;
  if (!ManagerStatus) return;
  const command = `${io.name} swarm join --token ${token} ${ManagerStatus.Addr}`;
  io.stdout.line(`To add a ${role} to this swarm, run the following command:\n\n    ${command}\n`);
}

export function fetchUnlockKey(engine: Engine): Promise<string> {
  return swarm
    .unlockKey(engine)
    .catch((error: unknown) => Promise.reject(prefixed('could not fetch unlock key', error)));
}

export function printUnlockInstructions({ name, stdout }: Io, key: string): void {
  if (!key) return;
  stdout.line(`To unlock a swarm manager after it restarts, run the \`${name} swarm unlock\`
command and provide the following key:

    ${key}

Remember to store this key in a password manager, since without it you
will not be able to restart the manager.`);
}
