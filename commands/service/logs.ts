import { BerthError } from '../../src/base/errors.ts';
import { argument } from '../../src/cli/arguments.ts';
import { BerthCommand, options, paths } from '../../src/cli/command.ts';
import { unlessMissing } from '../../src/engine/errors.ts';
import * as swarm from '../../src/engine/swarm.ts';
import { logFlags, logQuery } from '../../src/features/logs/query.ts';
import { printServiceLogs } from '../../src/features/swarm/service-logs.ts';
import { taskListFlags } from '../../src/features/swarm/tasks.ts';
import { flag } from '../../src/flags/flag.ts';
import { copyContainerOutput } from '../../src/streams/demultiplex.ts';
import { noTruncFlag } from '../../src/verbs/list.ts';

export default class LogsCommand extends BerthCommand {
  static paths = paths('service logs');
  static usage = BerthCommand.Usage({ description: 'Show the logs of a service or of one task' });

  name = argument('SERVICE|TASK', { complete: 'services' });

  flags = options({
    ...logFlags,
    raw: flag.boolean('--raw', 'Print lines without the task and node that they came from', { since: '1.30' }),
    noResolve: taskListFlags.noResolve,
    noTaskIds: flag.boolean('--no-task-ids', "Leave task IDs out of each line's prefix"),
    noTrunc: noTruncFlag,
  });

  async execute(): Promise<void> {
    const { io, engine, flags, name } = this;
    const service = await unlessMissing(swarm.get(engine, 'services', name));
    const task = service ? undefined : await unlessMissing(swarm.get(engine, 'tasks', name));
    const spec = service?.Spec.TaskTemplate ?? task?.Spec;
    if (!spec) throw new BerthError(`no such task or service: ${name}`);
    const tty = spec.ContainerSpec?.TTY ?? false;
    if (tty && !flags.raw) throw new BerthError('tty service logs only supported with --raw');

    const query = flags.raw ? logQuery(flags) : { ...logQuery(flags), timestamps: true, details: true };
    const log = await swarm.logs(engine, service ? 'services' : 'tasks', name, query);
    if (flags.raw) return copyContainerOutput(log, io, tty);
    await printServiceLogs(io, engine, log, {
      ...flags,
      slotWidth: String(service?.Spec.Mode.Replicated?.Replicas ?? task?.Slot ?? 0).length,
    });
  }
}
