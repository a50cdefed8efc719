import { BerthCommand, type Syntax } from '../../src/cli/command.ts';
import * as containers from '../../src/engine/containers.ts';

/** By the engine's number for a kind of change: changed, added, deleted. */
const MARKS = ['C', 'A', 'D'];

export default class DiffCommand extends BerthCommand {
  static syntax: Syntax = { args: 'CONTAINER', complete: ['containers'] };

  async execute(): Promise<void> {
    const changes = await containers.changes(this.engine, this.arg(0));
    this.io.stdout.write(changes.map(({ Kind, Path }) => `${MARKS[Kind]} ${Path}\n`).join(''));
  }
}
