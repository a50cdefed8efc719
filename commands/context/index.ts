import type { CommandGroup } from '../../src/cli/tree.ts';

export const context: CommandGroup = {
  name: 'context',
  summary: 'Keep the addresses of engines under names',
  children: [
    { name: 'create', summary: 'Make a context', load: () => import('./create.ts') },
    {
      name: 'export',
      summary: 'Write a context, with its certificates, as a tar archive',
      load: () => import('./export.ts'),
    },
    { name: 'import', summary: 'Make a context from a tar or zip archive', load: () => import('./import.ts') },
    { name: 'inspect', summary: 'Print what is stored for contexts', load: () => import('./inspect.ts') },
    { name: 'ls', aliases: ['list'], summary: 'Show contexts', load: () => import('./ls.ts') },
    { name: 'rm', aliases: ['remove'], summary: 'Delete contexts', load: () => import('./rm.ts') },
    { name: 'show', summary: "Print the current context's name", load: () => import('./show.ts') },
    { name: 'update', summary: 'Change a context', load: () => import('./update.ts') },
    { name: 'use', summary: 'Make a context the current one', load: () => import('./use.ts') },
  ],
};
