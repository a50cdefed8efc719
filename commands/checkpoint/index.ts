import type { CommandGroup } from '../../src/cli/tree.ts';

export const checkpoint: CommandGroup = {
  name: 'checkpoint',
  summary: "Save a running container's state, to resume it later",
  experimental: true,
  os: 'linux',
  since: '1.25',
  children: [
    { name: 'create', summary: 'Save the state of a running container', load: () => import('./create.ts') },
    { name: 'ls', aliases: ['list'], summary: "Show a container's checkpoints", load: () => import('./ls.ts') },
    { name: 'rm', aliases: ['remove'], summary: 'Delete a checkpoint', load: () => import('./rm.ts') },
  ],
};
