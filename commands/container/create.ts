import { BerthCommand, options } from '../../src/cli/command.ts';
import { createFlags, createSyntax, launch, prepareRequest, printRequest } from '../../src/lifecycle/create.ts';

export default class CreateCommand extends BerthCommand {
  static syntax = createSyntax([
    'create --name web -p 8080:80 nginx',
    'create --replace --name web nginx:1.27',
    'create --dry-run --dotenv-file .env nginx',
  ]);

  flags = options(createFlags);

  async execute(): Promise<void> {
    const { io, flags } = this;
    const request = await prepareRequest(io, flags, this.args, 'create');
    if (flags.dryRun) return printRequest(io, flags, request);
    const takeover = await launch(io, this.engine, flags, request);
    await takeover.commit();
    io.stdout.line(takeover.id);
  }
}
