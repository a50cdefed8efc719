import { type CommandGroup, shortcut, topLevelVerbs } from '../src/cli/tree.ts';
import { builder } from './builder/index.ts';
import { checkpoint } from './checkpoint/index.ts';
import { config } from './config/index.ts';
import { container } from './container/index.ts';
import { context } from './context/index.ts';
import { image } from './image/index.ts';
import { manifest } from './manifest/index.ts';
import { network } from './network/index.ts';
import { node } from './node/index.ts';
import { plugin } from './plugin/index.ts';
import { secret } from './secret/index.ts';
import { service } from './service/index.ts';
import { stack } from './stack/index.ts';
import { swarm } from './swarm/index.ts';
import { system } from './system/index.ts';
import { volume } from './volume/index.ts';

const common = { section: 'Common' } as const;

/** Maps command words to the files that implement them. A test checks that each command's `paths` agree with it. */
export const tree: CommandGroup = {
  name: 'berth',
  summary: 'A drop-in Docker CLI that never hangs in silence',
  children: [
    shortcut(container, 'run', common),
    shortcut(container, 'exec', common),
    shortcut(container, 'ls', { ...common, name: 'ps' }),
    ...['build', 'pull', 'push'].map((verb) => shortcut(image, verb, common)),
    shortcut(image, 'ls', { ...common, name: 'images' }),
    { ...common, name: 'login', load: () => import('./registry/login.ts') },
    { ...common, name: 'logout', load: () => import('./registry/logout.ts') },
    { ...common, name: 'search', load: () => import('./registry/search.ts') },
    { ...common, name: 'version', load: () => import('./system/version.ts') },
    shortcut(system, 'info', common),
    shortcut(system, 'doctor', common),

    ...[builder, checkpoint, container, context, image, manifest, network, plugin, system, volume],
    ...[config, node, secret, service, stack, swarm].map((group) => ({ ...group, section: 'Swarm' as const })),

    ...topLevelVerbs(container),
    ...topLevelVerbs(image),
    shortcut(image, 'rm', { name: 'rmi' }),
    ...topLevelVerbs(system),
    { name: 'inspect', load: () => import('./system/inspect.ts') },
    { name: 'completion', load: () => import('./completion.ts') },
  ],
};
