import type { CommandGroup } from '../../src/cli/tree.ts';

export const stack: CommandGroup = {
  name: 'stack',
  summary: 'Manage stacks: the services of a Compose file on a swarm',
  children: [
    { name: 'config', load: () => import('./config.ts') },
    { name: 'deploy', aliases: ['up'], since: '1.25', load: () => import('./deploy.ts') },
    { name: 'ls', aliases: ['list'], load: () => import('./ls.ts') },
    { name: 'ps', load: () => import('./ps.ts') },
    { name: 'rm', aliases: ['remove', 'down'], since: '1.25', load: () => import('./rm.ts') },
    { name: 'services', load: () => import('./services.ts') },
  ],
};
