import type { CommandGroup } from '../../src/cli/tree.ts';

export const secret: CommandGroup = {
  name: 'secret',
  summary: "Manage a swarm's secrets",
  since: '1.25',
  children: [
    { name: 'create', load: () => import('./create.ts') },
    { name: 'inspect', load: () => import('./inspect.ts') },
    { name: 'ls', aliases: ['list'], load: () => import('./ls.ts') },
    { name: 'rm', aliases: ['remove'], load: () => import('./rm.ts') },
  ],
};
