import type { Io } from '../../cli/io.ts';
import type { Engine } from '../../engine/engine.ts';
import * as swarm from '../../engine/swarm.ts';
import * as system from '../../engine/system.ts';
import { forEachTarget } from '../../verbs/targets.ts';

/** A node's name or ID, where "self" is the node that we talk to. */
export async function nodeReference(engine: Engine, name: string): Promise<string> {
  if (name !== 'self') return name;
  const { NodeID } = (await system.info(engine)).Swarm;
  // Outside a swarm, any call on nodes has the engine explain that.
  if (!NodeID) await swarm.list(engine, 'nodes');
  return NodeID;
}

/** `promote` and `demote`. */
export function changeRoles(
  io: Io,
  engine: Engine,
  names: readonly string[],
  Role: 'manager' | 'worker',
): Promise<void> {
  return forEachTarget(io, names, async (name) => {
    const node = await swarm.get(engine, 'nodes', name);
    if (node.Spec.Role === Role) return [`Node ${node.ID} is already a ${Role}.`];
    await swarm.update(engine, 'nodes', { ...node, Spec: { ...node.Spec, Role } });
    return [
      Role === 'manager' ? `Node ${name} promoted to a manager in the swarm.` : `Manager ${name} demoted in the swarm.`,
    ];
  });
}

export async function joinInstructions(
  io: Io,
  engine: Engine,
  role: 'worker' | 'manager',
  nodeId: string,
): Promise<string> {
  const [{ JoinTokens }, { ManagerStatus }] = await Promise.all([
    swarm.inspect(engine),
    swarm.get(engine, 'nodes', nodeId),
  ]);
  const token = role === 'worker' ? JoinTokens.Worker : JoinTokens.Manager;
  return `To add a ${role} to this swarm, run the following command:\n\n    ${io.name} swarm join --token ${token} ${ManagerStatus?.Addr}\n`;
}

export function unlockInstructions({ name }: Io, key: string): string {
  return `To unlock a swarm manager after it restarts, run the \`${name} swarm unlock\`
command and provide the following key:

    ${key}

Remember to store this key in a password manager, since without it you
will not be able to restart the manager.`;
}
