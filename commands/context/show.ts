import { BerthCommand, type Syntax } from '../../src/cli/command.ts';

export default class ShowCommand extends BerthCommand {
  static syntax: Syntax = { offline: true };

  async execute(): Promise<void> {
    this.io.stdout.line(this.io.chosenContext.name);
  }
}
