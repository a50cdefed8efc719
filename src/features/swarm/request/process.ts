import { splitWords } from '../../../base/shell.ts';
import { flag } from '../../../flags/flag.ts';
import { processSettings as runSettings } from '../../containers/request/process.ts';
import { words } from './collection.ts';
import { container, task } from './parts.ts';
import { only, type ServiceSetting, scalar } from './setting.ts';

export const imageFlag = flag.string('--image', 'Image that the tasks run', { complete: 'images' });

const command = flag.of('command', splitWords);
const restartPolicy = task.part('RestartPolicy', { Condition: 'any', Delay: 5e9, MaxAttempts: 0 });

/** What runs in a task, how it is stopped, and when it is replaced. */
export const processSettings: ServiceSetting[] = [
  only('update', scalar(container.field('Image'), imageFlag)),
  only('update', scalar(container.field('Args'), command('--args', "Command line that overrides the image's CMD"))),
  scalar(container.field('Command'), command('--entrypoint', "Command line that overrides the image's ENTRYPOINT")),
  scalar(container.field('Dir'), runSettings.workdir),
  scalar(container.field('User'), runSettings.user),
  ...words(container.field('Groups'), {
    names: '--group',
    addHelp: "Add the containers' user to a supplementary group",
    removeHelp: "Remove the containers' user from a supplementary group",
    traits: { since: '1.25' },
  }),
  scalar(container.field('Init'), { ...runSettings.init, since: '1.37' }),
  scalar(
    container.field('TTY'),
    flag.optionalBoolean('-t, --tty', 'Give each container a terminal (TTY)', { since: '1.25' }),
  ),
  scalar(container.field('Isolation'), { ...runSettings.isolation, since: '1.35' }),
  scalar(container.field('StopSignal'), { ...runSettings.stopSignal, since: '1.28' }),
  scalar(
    container.field('StopGracePeriod'),
    flag.duration('--stop-grace-period', 'Time that a container gets to stop before it is killed', {
      defaultText: '10s',
    }),
  ),
  scalar(
    restartPolicy.field('Condition'),
    flag.string('--restart-condition', 'When to restart a task that exits: any, on-failure or none', {
      complete: ['any', 'none', 'on-failure'],
      defaultText: '"any"',
    }),
  ),
  scalar(
    restartPolicy.field('Delay'),
    flag.duration('--restart-delay', 'Time to wait before restarting a task that exited', { defaultText: '5s' }),
  ),
  scalar(
    restartPolicy.field('MaxAttempts'),
    flag.uint64('--restart-max-attempts', 'Maximum number of times that a task is restarted, or 0 for no limit', {
      defaultText: '0',
    }),
  ),
  scalar(
    restartPolicy.field('Window'),
    flag.duration('--restart-window', 'Period in which restarts count towards --restart-max-attempts', {
      defaultText: 'no limit',
    }),
  ),
];
