import { isAbsolute } from 'node:path';
import { BerthError } from '../../src/base/errors.ts';
import { cut } from '../../src/base/text.ts';
import { BerthCommand, options, type Syntax } from '../../src/cli/command.ts';
import { flag } from '../../src/flags/flag.ts';
import { decimalSize } from '../../src/format/human.ts';
import { copyFromContainer, copyToContainer } from '../../src/lifecycle/copy.ts';
import { metered } from '../../src/lifecycle/transfer.ts';

/** "web:/etc" is in a container. A local path with a colon in it must begin with "/" or ".". */
function parsePlace(text: string): { container?: string; path: string } {
  const [container, path] = cut(text, ':');
  return path === undefined || isAbsolute(text) || text.startsWith('.') ? { path: text } : { container, path };
}

export default class CopyCommand extends BerthCommand {
  static syntax: Syntax = {
    args: '[CONTAINER:]SRC_PATH|- [CONTAINER:]DEST_PATH|-',
    count: [2, 2],
    complete: ['files'],
    examples: ['cp web:/etc/nginx ./conf', 'cp ./site/. web:/srv', 'cp web:/var/log - | tar t'],
  };

  flags = options({
    archive: flag.boolean('-a, --archive', "Give what is copied in to the container's user"),
    followLink: flag.boolean('-L, --follow-link', 'If the source is a symlink, copy what it points at'),
    quiet: flag.optionalBoolean('-q, --quiet', 'Show no progress, which is the default off a terminal'),
  });

  async execute(): Promise<void> {
    const { io, engine, flags } = this;
    if (!this.arg(0)) throw new BerthError('source can not be empty');
    if (!this.arg(1)) throw new BerthError('destination can not be empty');
    const [from, to] = [parsePlace(this.arg(0)), parsePlace(this.arg(1))];
    if (from.container && to.container) throw new BerthError('copying between containers is not supported');
    const container = from.container || to.container;
    if (!container) throw new BerthError('must specify at least one container source');

    const isQuiet = (flags.quiet ?? !io.stdout.isTerminal) || to.path === '-';
    const redraws = !isQuiet && io.stderr.canRedraw;
    let copied = '0B';
    const meter = (archive: AsyncIterable<Buffer>): AsyncIterable<Buffer> =>
      metered(archive, (bytes, isFinal) => {
        copied = decimalSize(bytes, 3);
        if (redraws) io.stderr.write(`\x1b[2K${isFinal ? '' : `Copying: ${copied}`}\r`);
      });
    const copy = {
      container,
      source: from.path,
      destination: to.path,
      followsLink: flags.followLink,
      keepsOwners: flags.archive,
      meter,
    };
    await (from.container ? copyFromContainer : copyToContainer)(io, engine, copy);
    if (!isQuiet) io.stderr.line(`Successfully copied ${copied} to ${this.arg(1)}`);
  }
}
