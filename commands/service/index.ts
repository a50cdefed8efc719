import type { CommandGroup } from '../../src/cli/tree.ts';

export const service: CommandGroup = {
  name: 'service',
  summary: "Manage a swarm's services",
  children: [
    { name: 'create', load: () => import('./create.ts') },
    { name: 'inspect', load: () => import('./inspect.ts') },
    { name: 'logs', since: '1.29', load: () => import('./logs.ts') },
    { name: 'ls', aliases: ['list'], load: () => import('./ls.ts') },
    { name: 'ps', load: () => import('./ps.ts') },
    { name: 'rm', aliases: ['remove'], load: () => import('./rm.ts') },
    { name: 'rollback', since: '1.31', load: () => import('./rollback.ts') },
    { name: 'scale', load: () => import('./scale.ts') },
    { name: 'update', load: () => import('./update.ts') },
  ],
};
