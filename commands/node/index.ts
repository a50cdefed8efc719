import type { CommandGroup } from '../../src/cli/tree.ts';

export const node: CommandGroup = {
  name: 'node',
  summary: "Manage a swarm's nodes",
  children: [
    { name: 'demote', load: () => import('./demote.ts') },
    { name: 'inspect', load: () => import('./inspect.ts') },
    { name: 'ls', aliases: ['list'], load: () => import('./ls.ts') },
    { name: 'promote', load: () => import('./promote.ts') },
    { name: 'ps', load: () => import('./ps.ts') },
    { name: 'rm', aliases: ['remove'], load: () => import('./rm.ts') },
    { name: 'update', load: () => import('./update.ts') },
  ],
};
