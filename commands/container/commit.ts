import { BerthCommand, options, type Syntax } from '../../src/cli/command.ts';
import * as containers from '../../src/engine/containers.ts';
import { flag } from '../../src/flags/flag.ts';
import { parseNewName } from '../../src/values/reference.ts';

export default class CommitCommand extends BerthCommand {
  static syntax: Syntax = { args: 'CONTAINER [REPOSITORY[:TAG]]', complete: ['containers', 'images'] };

  flags = options({
    author: flag.string('-a, --author', 'Who made the image'),
    changes: flag.list('-c, --change', 'Dockerfile instruction to apply to the image'),
    message: flag.string('-m, --message', "Comment for the image's history"),
    pause: flag.boolean('-p, --pause', 'Pause the container meanwhile', { default: true }),
  });

  async execute(): Promise<void> {
    const { author, changes, message: comment, pause } = this.flags;
    const name = this.args[1] ? parseNewName(this.args[1]) : {};
    const { Id } = await containers.commit(this.engine, {
      container: this.arg(0),
      ...name,
      author,
      comment,
      changes,
      pause: pause ? undefined : '0',
    });
    this.io.stdout.line(Id);
  }
}
