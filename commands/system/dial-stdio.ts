import { BerthCommand } from '../../src/cli/command.ts';
import { endInput, writeTo } from '../../src/lifecycle/session.ts';
import { sendAll } from '../../src/lifecycle/transfer.ts';

export default class DialStdioCommand extends BerthCommand {
  async execute(): Promise<void> {
    const { io } = this;
    const { socket, body } = await this.engine.dial();
    const relayInput = async (): Promise<void> => {
      for await (const chunk of io.stdin.chunks()) if (!(await writeTo(socket, chunk))) return;
      endInput(socket);
    };
    const output = sendAll(body, io.stdout);
    await Promise.race([output, relayInput().then(() => output)]);
  }
}
