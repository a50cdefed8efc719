import type { CommandGroup } from '../../src/cli/tree.ts';

export const config: CommandGroup = {
  name: 'config',
  summary: 'Work with the files that a swarm hands to its services',
  since: '1.30',
  children: [
    { name: 'create', summary: 'Store a config from a file or from stdin', load: () => import('./create.ts') },
    { name: 'inspect', summary: 'Print the record of configs', load: () => import('./inspect.ts') },
    { name: 'ls', aliases: ['list'], summary: 'Show configs', load: () => import('./ls.ts') },
    { name: 'rm', aliases: ['remove'], summary: 'Delete configs', load: () => import('./rm.ts') },
  ],
};
