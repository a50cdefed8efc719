import type { CommandGroup } from '../../src/cli/tree.ts';

export const node: CommandGroup = {
  name: 'node',
  summary: "Work with a swarm's nodes",
  children: [
    { name: 'demote', summary: 'Make managers workers', load: () => import('./demote.ts') },
    { name: 'inspect', summary: 'Print the record of nodes', load: () => import('./inspect.ts') },
    { name: 'ls', aliases: ['list'], summary: 'Show nodes', load: () => import('./ls.ts') },
    { name: 'promote', summary: 'Make workers managers', load: () => import('./promote.ts') },
    { name: 'ps', summary: 'Show the tasks on nodes, by default on this one', load: () => import('./ps.ts') },
    { name: 'rm', aliases: ['remove'], summary: 'Strike nodes from the swarm', load: () => import('./rm.ts') },
    { name: 'update', summary: "Change a node's role, availability or labels", load: () => import('./update.ts') },
  ],
};
