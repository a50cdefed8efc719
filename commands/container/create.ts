import { argument, passedOnArguments } from '../../src/cli/arguments.ts';
import { BerthCommand, options, paths } from '../../src/cli/command.ts';
import {
  createFlags,
  isDryRun,
  launch,
  prepareRequest,
  printRequest,
} from '../../src/features/containers/run/create.ts';
import { replaceLazily } from '../../src/features/upgrade/lazy-replace.ts';

export default class CreateCommand extends BerthCommand {
  static paths = paths('container create', 'create');
  static usage = BerthCommand.Usage({
    description: 'Create a container without starting it',
    examples: [
      ['Create a container with a published port', '$0 create --name web -p 8080:80 nginx'],
      ['Print the request that would be sent', '$0 create --dry-run --dotenv-file .env nginx'],
    ],
  });
  static offline = isDryRun;

  image = argument('IMAGE', { complete: 'images' });
  commandLine = passedOnArguments('[COMMAND] [ARG...]');

  flags = options(createFlags);

  async execute(): Promise<void> {
    const { io, flags } = this;
    const request = await prepareRequest(io, flags, [this.image, ...this.commandLine], 'create');
    if (flags.dryRun) return printRequest(io, flags, request);
    const { id, commit, rollBack } = await launch(io, this.engine, flags, request, replaceLazily, { startsNew: false });
    await commit().catch(async (error: unknown) => Promise.reject(await rollBack(error)));
    io.stdout.line(id);
  }
}
