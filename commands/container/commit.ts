import { BerthError } from '../../src/base/errors.ts';
import { argument, optionalArgument } from '../../src/cli/arguments.ts';
import { BerthCommand, options, paths } from '../../src/cli/command.ts';
import { trimName } from '../../src/engine/call.ts';
import * as containers from '../../src/engine/containers.ts';
import { flag } from '../../src/flags/flag.ts';
import { parseNewName } from '../../src/values/reference.ts';

export default class CommitCommand extends BerthCommand {
  static paths = paths('container commit', 'commit');
  static usage = BerthCommand.Usage({ description: "Create an image from a container's files" });

  container = argument('CONTAINER', { complete: 'containers' });
  image = optionalArgument('REPOSITORY[:TAG]', { complete: 'images' });

  flags = options({
    author: flag.string('-a, --author', 'Author to record in the image'),
    changes: flag.list('-c, --change', 'Dockerfile instruction to apply to the image'),
    message: flag.string('-m, --message', "Comment for the image's history"),
    pause: flag.optionalBoolean('-p, --pause', 'Pause the container while its files are read', { defaultText: 'true' }),
    noPause: flag.optionalBoolean('--no-pause', 'Keep the container running while its files are read', { own: true }),
  });

  async execute(): Promise<void> {
    const { author, changes, message: comment, pause, noPause } = this.flags;
    if (pause !== undefined && noPause !== undefined)
      throw new BerthError('conflicting options: --no-pause and --pause cannot be used together');
    const container = trimName(this.container, 'container');
    const name = this.image ? parseNewName(this.image) : {};
    const { Id } = await containers.commit(this.engine, {
      container,
      ...name,
      author,
      comment,
      changes,
      pause: (pause ?? !noPause) ? undefined : '0',
    });
    this.io.stdout.line(Id);
  }
}
