import type { CommandGroup } from '../../src/cli/tree.ts';

export const service: CommandGroup = {
  name: 'service',
  summary: "Work with a swarm's services",
  children: [
    { name: 'create', summary: 'Have the swarm run an image, and keep it running', load: () => import('./create.ts') },
    { name: 'inspect', summary: 'Print the record of services', load: () => import('./inspect.ts') },
    {
      name: 'logs',
      summary: 'Print what a service or one task has written',
      since: '1.29',
      load: () => import('./logs.ts'),
    },
    { name: 'ls', aliases: ['list'], summary: 'Show services', load: () => import('./ls.ts') },
    { name: 'ps', summary: 'Show the tasks of services', load: () => import('./ps.ts') },
    { name: 'rm', aliases: ['remove'], summary: 'Delete services', load: () => import('./rm.ts') },
    { name: 'rollback', summary: "Undo a service's last update", since: '1.31', load: () => import('./rollback.ts') },
    { name: 'scale', summary: 'Set how many tasks services have', load: () => import('./scale.ts') },
    {
      name: 'update',
      summary: 'Change what is named of a service, and nothing else',
      load: () => import('./update.ts'),
    },
  ],
};
