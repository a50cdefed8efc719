import { type CommandGroup, shortcut } from '../../src/cli/tree.ts';
import { image } from '../image/index.ts';

export const builder: CommandGroup = {
  name: 'builder',
  summary: 'Work with builds and their cache',
  since: '1.31',
  children: [
    shortcut(image, 'build'),
    { name: 'prune', summary: 'Delete cached build steps', since: '1.39', load: () => import('./prune.ts') },
  ],
};
