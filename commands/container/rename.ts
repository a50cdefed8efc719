import { BerthError, messageOf } from '../../src/base/errors.ts';
import { argument } from '../../src/cli/arguments.ts';
import { BerthCommand, paths } from '../../src/cli/command.ts';
import * as containers from '../../src/engine/containers.ts';

export default class RenameCommand extends BerthCommand {
  static paths = paths('container rename', 'rename');
  static usage = BerthCommand.Usage({ description: 'Change the name of a container' });

  container = argument('CONTAINER', { complete: 'containers' });
  newName = argument('NEW_NAME');

  async execute(): Promise<void> {
    const [name, newName] = [this.container.trim(), this.newName.trim()];
    if (!name || !newName) throw new BerthError('Error: Neither old nor new names may be empty');
    await containers.rename(this.engine, name, newName).catch((error: unknown) => {
      throw new BerthError(`${messageOf(error)}\nError: failed to rename container named ${name}`);
    });
  }
}
