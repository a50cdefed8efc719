import type { CommandGroup } from '../../src/cli/tree.ts';

export const network: CommandGroup = {
  name: 'network',
  summary: 'Create and manage networks',
  children: [
    { name: 'connect', load: () => import('./connect.ts') },
    { name: 'create', load: () => import('./create.ts') },
    { name: 'disconnect', load: () => import('./disconnect.ts') },
    { name: 'inspect', load: () => import('./inspect.ts') },
    { name: 'ls', aliases: ['list'], load: () => import('./ls.ts') },
    { name: 'prune', since: '1.25', load: () => import('./prune.ts') },
    { name: 'rm', aliases: ['remove'], load: () => import('./rm.ts') },
  ],
};
