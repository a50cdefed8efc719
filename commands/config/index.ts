import type { CommandGroup } from '../../src/cli/tree.ts';

export const config: CommandGroup = {
  name: 'config',
  summary: 'Manage the config files that a swarm gives its services',
  since: '1.30',
  children: [
    { name: 'create', load: () => import('./create.ts') },
    { name: 'inspect', load: () => import('./inspect.ts') },
    { name: 'ls', aliases: ['list'], load: () => import('./ls.ts') },
    { name: 'rm', aliases: ['remove'], load: () => import('./rm.ts') },
  ],
};
