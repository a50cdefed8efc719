import type { Filters } from '../values/filters.ts';
import type { Engine } from './engine.ts';
import * as swarm from './swarm.ts';
import { STACK_LABEL } from './types/stack.ts';

export interface StackSummary {
  name: string;
  services: number;
}

/** The filter for the objects that belong to a stack. */
export function partOf(stack: string): Filters {
  return [['label', `${STACK_LABEL}=${stack}`]];
}

export async function list(engine: Engine): Promise<StackSummary[]> {
  const counts = new Map<string, number>();
  for (const { Spec } of await swarm.list(engine, 'services', [['label', STACK_LABEL]])) {
    const name = Spec.Labels?.[STACK_LABEL];
    if (name !== undefined) counts.set(name, (counts.get(name) ?? 0) + 1);
  }
  return [...counts].map(([name, services]) => ({ name, services }));
}
