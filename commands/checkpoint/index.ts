import type { CommandGroup } from '../../src/cli/tree.ts';

export const checkpoint: CommandGroup = {
  name: 'checkpoint',
  summary: "Save a running container's state, to restore it later",
  experimental: true,
  os: 'linux',
  since: '1.25',
  children: [
    { name: 'create', load: () => import('./create.ts') },
    { name: 'ls', aliases: ['list'], load: () => import('./ls.ts') },
    { name: 'rm', aliases: ['remove'], load: () => import('./rm.ts') },
  ],
};
