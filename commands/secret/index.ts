import type { CommandGroup } from '../../src/cli/tree.ts';

export const secret: CommandGroup = {
  name: 'secret',
  summary: "Work with a swarm's secrets",
  since: '1.25',
  children: [
    { name: 'create', summary: 'Store a secret from a file or from stdin', load: () => import('./create.ts') },
    {
      name: 'inspect',
      summary: 'Print the record of secrets, without their values',
      load: () => import('./inspect.ts'),
    },
    { name: 'ls', aliases: ['list'], summary: 'Show secrets', load: () => import('./ls.ts') },
    { name: 'rm', aliases: ['remove'], summary: 'Delete secrets', load: () => import('./rm.ts') },
  ],
};
