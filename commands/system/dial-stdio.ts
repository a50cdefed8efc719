import { BerthCommand, paths } from '../../src/cli/command.ts';
import { endInput, writeTo } from '../../src/features/containers/run/session.ts';
import { sendAll } from '../../src/verbs/transfer.ts';

export default class DialStdioCommand extends BerthCommand {
  static paths = paths('system dial-stdio');
  static usage = BerthCommand.Usage({ description: 'Relay stdin and stdout to the engine, for ssh:// hosts' });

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
