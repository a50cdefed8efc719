import type { CommandGroup } from '../../src/cli/tree.ts';

export const network: CommandGroup = {
  name: 'network',
  summary: 'Work with networks',
  children: [
    { name: 'connect', summary: 'Have a container join a network', load: () => import('./connect.ts') },
    { name: 'create', summary: 'Make a network', load: () => import('./create.ts') },
    { name: 'disconnect', summary: 'Have a container leave a network', load: () => import('./disconnect.ts') },
    { name: 'inspect', summary: "Print the engine's record of networks", load: () => import('./inspect.ts') },
    { name: 'ls', aliases: ['list'], summary: 'Show networks', load: () => import('./ls.ts') },
    {
      name: 'prune',
      summary: 'Delete networks that no container uses',
      since: '1.25',
      load: () => import('./prune.ts'),
    },
    { name: 'rm', aliases: ['remove'], summary: 'Delete networks', load: () => import('./rm.ts') },
  ],
};
