import type { CommandGroup } from '../../src/cli/tree.ts';

export const volume: CommandGroup = {
  name: 'volume',
  summary: 'Create and manage volumes',
  children: [
    { name: 'create', load: () => import('./create.ts') },
    { name: 'export', load: () => import('./export.ts') },
    { name: 'import', load: () => import('./import.ts') },
    { name: 'inspect', load: () => import('./inspect.ts') },
    { name: 'ls', aliases: ['list'], load: () => import('./ls.ts') },
    { name: 'prune', since: '1.25', load: () => import('./prune.ts') },
    { name: 'rm', aliases: ['remove'], load: () => import('./rm.ts') },
    { name: 'update', since: '1.42', load: () => import('./update.ts') },
  ],
};
