import { type CommandGroup, shortcut } from '../../src/cli/tree.ts';
import { image } from '../image/index.ts';

export const builder: CommandGroup = {
  name: 'builder',
  summary: 'Manage builds and the build cache',
  since: '1.31',
  children: [shortcut(image, 'build'), { name: 'prune', since: '1.39', load: () => import('./prune.ts') }],
};
