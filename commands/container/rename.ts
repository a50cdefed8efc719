import { BerthError, messageOf } from '../../src/base/errors.ts';
import { BerthCommand, type Syntax } from '../../src/cli/command.ts';
import * as containers from '../../src/engine/containers.ts';

export default class RenameCommand extends BerthCommand {
  static syntax: Syntax = { args: 'CONTAINER NEW_NAME', complete: ['containers', []] };

  async execute(): Promise<void> {
    const [name, newName] = [this.arg(0).trim(), this.arg(1).trim()];
    if (!name || !newName) throw new BerthError('Error: Neither old nor new names may be empty');
    await containers.rename(this.engine, name, newName).catch((error: unknown) => {
      throw new BerthError(`${messageOf(error)}\nError: failed to rename container named ${name}`);
    });
  }
}
