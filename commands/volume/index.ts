import type { CommandGroup } from '../../src/cli/tree.ts';

export const volume: CommandGroup = {
  name: 'volume',
  summary: 'Work with volumes',
  children: [
    { name: 'create', summary: 'Make a volume', load: () => import('./create.ts') },
    { name: 'inspect', summary: "Print the engine's record of volumes", load: () => import('./inspect.ts') },
    { name: 'ls', aliases: ['list'], summary: 'Show volumes', load: () => import('./ls.ts') },
    {
      name: 'prune',
      summary: 'Delete volumes that no container uses',
      since: '1.25',
      load: () => import('./prune.ts'),
    },
    { name: 'rm', aliases: ['remove'], summary: 'Delete volumes', load: () => import('./rm.ts') },
    { name: 'update', summary: 'Change a cluster volume', since: '1.42', load: () => import('./update.ts') },
  ],
};
