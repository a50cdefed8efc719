import type { CommandGroup } from '../../src/cli/tree.ts';

export const image: CommandGroup = {
  name: 'image',
  summary: 'Work with images',
  children: [
    { name: 'build', summary: 'Make an image by following a Dockerfile', load: () => import('./build.ts') },
    { name: 'history', summary: 'Show the steps that made an image', load: () => import('./history.ts') },
    { name: 'import', summary: 'Make an image from an archive of files', load: () => import('./import.ts') },
    { name: 'inspect', summary: "Print the engine's record of images", load: () => import('./inspect.ts') },
    { name: 'load', summary: 'Read images from an archive that save wrote', load: () => import('./load.ts') },
    { name: 'ls', aliases: ['list'], summary: 'Show images', load: () => import('./ls.ts') },
    { name: 'prune', summary: 'Delete images that nothing uses', since: '1.25', load: () => import('./prune.ts') },
    { name: 'pull', summary: 'Fetch images from their registries', load: () => import('./pull.ts') },
    { name: 'push', summary: 'Send an image to its registry', load: () => import('./push.ts') },
    { name: 'rm', aliases: ['remove'], summary: 'Delete images, or names of them', load: () => import('./rm.ts') },
    { name: 'save', summary: 'Write images as a tar archive', load: () => import('./save.ts') },
    { name: 'tag', summary: 'Give an image one more name', load: () => import('./tag.ts') },
  ],
};
