import type { CommandGroup } from '../../src/cli/tree.ts';

export const swarm: CommandGroup = {
  name: 'swarm',
  summary: 'Create and manage a swarm, a cluster of engines',
  children: [
    { name: 'ca', since: '1.30', load: () => import('./ca.ts') },
    { name: 'init', load: () => import('./init.ts') },
    { name: 'join', load: () => import('./join.ts') },
    { name: 'join-token', load: () => import('./join-token.ts') },
    { name: 'leave', load: () => import('./leave.ts') },
    { name: 'unlock', load: () => import('./unlock.ts') },
    { name: 'unlock-key', load: () => import('./unlock-key.ts') },
    { name: 'update', load: () => import('./update.ts') },
  ],
};
