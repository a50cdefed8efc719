import { isAbsolute } from 'node:path';
import { BerthError } from '../../src/base/errors.ts';
import { cut } from '../../src/base/text.ts';
import { argument } from '../../src/cli/arguments.ts';
import { BerthCommand, options, paths } from '../../src/cli/command.ts';
import { copyFromContainer, copyToContainer } from '../../src/features/containers/copy.ts';
import { flag } from '../../src/flags/flag.ts';
import { decimalSize } from '../../src/format/human.ts';
import { metered } from '../../src/verbs/transfer.ts';

/** "web:/etc" is in a container. A local path with a colon in it must begin with "/" or ".". */
function parsePlace(text: string): { container?: string; path: string } {
  const [container, path] = cut(text, ':');
  return path === undefined || isAbsolute(text) || text.startsWith('.') ? { path: text } : { container, path };
}

export default class CopyCommand extends BerthCommand {
  static paths = paths('container cp', 'cp');
  static usage = BerthCommand.Usage({
    description: 'Copy files into or out of a container',
    examples: [
      ['Copy a folder out of a container', '$0 cp web:/etc/nginx ./conf'],
      ["Copy a folder's contents into a container", '$0 cp ./site/. web:/srv'],
      ['List a folder as a tar archive', '$0 cp web:/var/log - | tar t'],
    ],
  });

  source = argument('[CONTAINER:]SRC_PATH|-', { complete: 'files' });
  destination = argument('[CONTAINER:]DEST_PATH|-', { complete: 'files' });

  flags = options({
    archive: flag.boolean('-a, --archive', "Make the container's user the owner of files copied in"),
    followLink: flag.boolean('-L, --follow-link', 'If the source is a symlink, copy its target'),
    quiet: flag.optionalBoolean('-q, --quiet', 'Hide the progress', {
      defaultText: 'true unless stdout is a terminal',
    }),
  });

  async execute(): Promise<void> {
    const { io, engine, flags } = this;
    if (!this.source) throw new BerthError('source can not be empty');
    if (!this.destination) throw new BerthError('destination can not be empty');
    const [from, to] = [parsePlace(this.source), parsePlace(this.destination)];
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
      chownsToContainerUser: flags.archive,
      meter,
    };
    await (from.container ? copyFromContainer : copyToContainer)(io, engine, copy);
    if (!isQuiet) io.stderr.line(`Successfully copied ${copied} to ${this.destination}`);
  }
}
