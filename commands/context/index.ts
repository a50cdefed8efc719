import type { CommandGroup } from '../../src/cli/tree.ts';

export const context: CommandGroup = {
  name: 'context',
  summary: 'Store the addresses of engines, and switch between them',
  children: [
    { name: 'create', load: () => import('./create.ts') },
    { name: 'export', load: () => import('./export.ts') },
    { name: 'import', load: () => import('./import.ts') },
    { name: 'inspect', load: () => import('./inspect.ts') },
    { name: 'ls', aliases: ['list'], load: () => import('./ls.ts') },
    { name: 'rm', aliases: ['remove'], load: () => import('./rm.ts') },
    { name: 'show', load: () => import('./show.ts') },
    { name: 'update', load: () => import('./update.ts') },
    { name: 'use', load: () => import('./use.ts') },
  ],
};
