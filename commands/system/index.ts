import type { CommandGroup } from '../../src/cli/tree.ts';

export const system: CommandGroup = {
  name: 'system',
  summary: 'Look after the engine as a whole',
  children: [
    { name: 'df', summary: 'Show how much disk the engine uses', since: '1.25', load: () => import('./df.ts') },
    {
      name: 'dial-stdio',
      summary: 'Relay stdin and stdout to the engine, for ssh:// hosts',
      hidden: true,
      load: () => import('./dial-stdio.ts'),
    },
    {
      name: 'doctor',
      summary: 'Find out why the engine or a container does not respond',
      load: () => import('./doctor.ts'),
    },
    { name: 'events', summary: 'Print what happens on the engine, as it happens', load: () => import('./events.ts') },
    { name: 'info', summary: 'Describe the engine and this client', load: () => import('./info.ts') },
    { name: 'prune', summary: 'Delete what nothing uses', since: '1.25', load: () => import('./prune.ts') },
  ],
};
