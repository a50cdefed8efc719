import type { CommandGroup } from '../../src/cli/tree.ts';

export const system: CommandGroup = {
  name: 'system',
  summary: 'Inspect and clean up the engine',
  children: [
    { name: 'df', since: '1.25', load: () => import('./df.ts') },
    { name: 'dial-stdio', hidden: true, load: () => import('./dial-stdio.ts') },
    { name: 'doctor', load: () => import('./doctor.ts') },
    { name: 'events', topLevel: true, load: () => import('./events.ts') },
    { name: 'info', load: () => import('./info.ts') },
    { name: 'prune', since: '1.25', load: () => import('./prune.ts') },
  ],
};
