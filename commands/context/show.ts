import { BerthCommand, paths } from '../../src/cli/command.ts';

export default class ShowCommand extends BerthCommand {
  static paths = paths('context show');
  static usage = BerthCommand.Usage({ description: "Print the current context's name" });
  static offline = true;

  async execute(): Promise<void> {
    this.io.stdout.line(this.io.chosenContext.name);
  }
}
