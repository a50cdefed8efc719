import type { CommandGroup } from '../../src/cli/tree.ts';

export const plugin: CommandGroup = {
  name: 'plugin',
  summary: 'Install and manage engine plugins, such as volume and network drivers',
  since: '1.25',
  children: [
    { name: 'create', load: () => import('./create.ts') },
    { name: 'disable', load: () => import('./disable.ts') },
    { name: 'enable', load: () => import('./enable.ts') },
    { name: 'inspect', load: () => import('./inspect.ts') },
    { name: 'install', load: () => import('./install.ts') },
    { name: 'ls', aliases: ['list'], load: () => import('./ls.ts') },
    { name: 'push', load: () => import('./push.ts') },
    { name: 'rm', aliases: ['remove'], load: () => import('./rm.ts') },
    { name: 'set', load: () => import('./set.ts') },
    { name: 'upgrade', since: '1.26', load: () => import('./upgrade.ts') },
  ],
};
