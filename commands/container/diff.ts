import { BerthError } from '../../src/base/errors.ts';
import { argument } from '../../src/cli/arguments.ts';
import { BerthCommand, paths } from '../../src/cli/command.ts';
import * as containers from '../../src/engine/containers.ts';

/** Indexed by the engine's number for a kind of change: changed, added, deleted. */
const MARKS = ['C', 'A', 'D'];

export default class DiffCommand extends BerthCommand {
  static paths = paths('container diff', 'diff');
  static usage = BerthCommand.Usage({ description: 'List the files that a container has added, changed or deleted' });

  container = argument('CONTAINER', { complete: 'containers' });

  async execute(): Promise<void> {
    if (this.container === '') throw new BerthError('Container name cannot be empty');
    const changes = await containers.changes(this.engine, this.container);
    this.io.stdout.write(changes.map(({ Kind, Path }) => `${MARKS[Kind]} ${Path}\n`).join(''));
  }
}
