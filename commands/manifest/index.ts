import type { CommandGroup } from '../../src/cli/tree.ts';

export const manifest: CommandGroup = {
  name: 'manifest',
  summary: 'Inspect image manifests, and publish manifest lists for several platforms',
  children: [
    { name: 'annotate', load: () => import('./annotate.ts') },
    { name: 'create', load: () => import('./create.ts') },
    { name: 'inspect', load: () => import('./inspect.ts') },
    { name: 'push', load: () => import('./push.ts') },
    { name: 'rm', load: () => import('./rm.ts') },
  ],
};
