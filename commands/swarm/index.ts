import type { CommandGroup } from '../../src/cli/tree.ts';

export const swarm: CommandGroup = {
  name: 'swarm',
  summary: 'Make engines into a cluster',
  children: [
    {
      name: 'ca',
      summary: "Print or replace the swarm's root certificate",
      since: '1.30',
      load: () => import('./ca.ts'),
    },
    { name: 'init', summary: 'Start a swarm, with this engine as its manager', load: () => import('./init.ts') },
    { name: 'join', summary: 'Add this engine to a swarm', load: () => import('./join.ts') },
    {
      name: 'join-token',
      summary: 'Print or replace the token that lets nodes join',
      load: () => import('./join-token.ts'),
    },
    { name: 'leave', summary: 'Take this engine out of its swarm', load: () => import('./leave.ts') },
    { name: 'unlock', summary: 'Give a locked manager its key', load: () => import('./unlock.ts') },
    {
      name: 'unlock-key',
      summary: 'Print or replace the key that unlocks managers',
      load: () => import('./unlock-key.ts'),
    },
    { name: 'update', summary: "Change the swarm's settings", load: () => import('./update.ts') },
  ],
};
