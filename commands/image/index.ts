import type { CommandGroup } from '../../src/cli/tree.ts';

export const image: CommandGroup = {
  name: 'image',
  summary: 'Build, pull and manage images',
  children: [
    { name: 'build', load: () => import('./build.ts') },
    { name: 'history', topLevel: true, load: () => import('./history.ts') },
    { name: 'import', topLevel: true, load: () => import('./import.ts') },
    { name: 'inspect', load: () => import('./inspect.ts') },
    { name: 'load', topLevel: true, load: () => import('./load.ts') },
    { name: 'ls', aliases: ['list'], load: () => import('./ls.ts') },
    { name: 'prune', since: '1.25', load: () => import('./prune.ts') },
    { name: 'pull', load: () => import('./pull.ts') },
    { name: 'push', load: () => import('./push.ts') },
    { name: 'rm', aliases: ['remove'], load: () => import('./rm.ts') },
    { name: 'save', topLevel: true, load: () => import('./save.ts') },
    { name: 'send', topLevel: true, yieldsToPlugin: true, load: () => import('./send.ts') },
    { name: 'tag', topLevel: true, load: () => import('./tag.ts') },
  ],
};
