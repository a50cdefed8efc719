import { BerthError } from '../../src/base/errors.ts';
import { BerthCommand, options, type Syntax } from '../../src/cli/command.ts';
import { printServiceLogs } from '../../src/cluster/service-logs.ts';
import { taskListFlags } from '../../src/cluster/tasks.ts';
import { unlessMissing } from '../../src/engine/errors.ts';
import * as swarm from '../../src/engine/swarm.ts';
import { flag } from '../../src/flags/flag.ts';
import { noTruncFlag } from '../../src/lifecycle/list.ts';
import { logFlags, logQuery } from '../../src/logs/query.ts';
import { copyContainerOutput } from '../../src/streams/demultiplex.ts';

export default class LogsCommand extends BerthCommand {
  static syntax: Syntax = { args: 'SERVICE|TASK', complete: ['services'] };

  flags = options({
    ...logFlags,
    raw: flag.boolean('--raw', 'Print the lines without saying where each came from', { since: '1.30' }),
    noResolve: taskListFlags.noResolve,
    noTaskIds: flag.boolean('--no-task-ids', 'Leave out the IDs of tasks'),
    noTrunc: noTruncFlag,
  });

  async execute(): Promise<void> {
    const { io, engine, flags } = this;
    const name = this.arg(0);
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
      slotWidth: String(service?.Spec.Mode.Replicated?.Replicas ?? 0).length,
    });
  }
}
