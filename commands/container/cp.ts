import { isAbsolute } from 'node:path';
import { BerthError, prefixed } from '../../src/base/errors.ts';
import { cut, quote } from '../../src/base/text.ts';
import { argument, argumentList } from '../../src/cli/arguments.ts';
import { BerthCommand, options, paths } from '../../src/cli/command.ts';
import * as containers from '../../src/engine/containers.ts';
import { copyFromContainer, resolveLocalDestination } from '../../src/features/containers/copy/from-container.ts';
import { resolveInContainer } from '../../src/features/containers/copy/rules.ts';
import { copyToContainer } from '../../src/features/containers/copy/to-container.ts';
import { flag } from '../../src/flags/flag.ts';
import { decimalSize } from '../../src/format/human.ts';
import { forEachTarget } from '../../src/verbs/targets.ts';
import { metered } from '../../src/verbs/transfer.ts';

/** "web:/etc" is a path in a container. A local path that contains a colon must begin with "/" or ".". */
function parsePlace(text: string): { container?: string; path: string } {
  const [container, path] = cut(text, ':');
  return path === undefined || isAbsolute(text) || text.startsWith('.') ? { path: text } : { container, path };
}

function containerOf(source: string, destination: string): string {
  const [from, to] = [parsePlace(source).container, parsePlace(destination).container];
  if (from && to) throw new BerthError('copying between containers is not supported');
  const container = from || to;
  if (!container) throw new BerthError('must specify at least one container source');
  return container;
}

export default class CopyCommand extends BerthCommand {
  static paths = paths('container cp', 'cp');
  static usage = BerthCommand.Usage({
    description: 'Copy files into or out of a container',
    examples: [
      ['Copy a folder out of a container', '$0 cp web:/etc/nginx ./conf'],
      ["Copy a folder's contents into a container", '$0 cp ./site/. web:/srv'],
      ['Copy several files into a folder', '$0 cp *.conf web:/etc/nginx'],
      ['List a folder as a tar archive', '$0 cp web:/var/log - | tar t'],
    ],
  });

  sources = argumentList('SRC_PATH', { shown: '[CONTAINER:]SRC_PATH...|-', complete: 'files' });
  destination = argument('[CONTAINER:]DEST_PATH|-', { complete: 'files' });

  flags = options({
    archive: flag.boolean('-a, --archive', "Make the container's user the owner of files copied in"),
    followLink: flag.boolean('-L, --follow-link', 'If the source is a symlink, copy its target'),
    quiet: flag.optionalBoolean('-q, --quiet', 'Hide the progress', {
      defaultText: 'true unless stdout is a terminal',
    }),
  });

  async execute(): Promise<void> {
    const { sources, destination } = this;
    if (sources.includes('')) throw new BerthError('source can not be empty');
    if (!destination) throw new BerthError('destination can not be empty');
    // Validate every source before anything is copied.
    for (const source of sources) containerOf(source, destination);
    if (sources.length === 1) return this.copy(sources.join());
    await this.requireDirectory();
    await forEachTarget(this.io, sources, async (source) => {
      await this.copy(source).catch((error: unknown) => {
        throw error instanceof BerthError ? prefixed(source, error) : error;
      });
      return [];
    });
  }

  private async requireDirectory(): Promise<void> {
    const { engine, sources, destination } = this;
    if ([...sources, destination].includes('-')) throw new BerthError('"-" cannot be used with several sources');
    const { container, path } = parsePlace(destination);
    const { kind } = await (container ? resolveInContainer(engine, container, path) : resolveLocalDestination(path));
    if (kind === 'directory') return;
    // If the container itself is missing, report that instead.
    if (container && !kind) await containers.inspect(engine, container);
    throw new BerthError(
      `destination ${quote(destination)} must be an existing directory when there are several sources`,
    );
  }

  private async copy(source: string): Promise<void> {
    const { io, engine, flags, destination } = this;
    const [from, to] = [parsePlace(source), parsePlace(destination)];
    const isQuiet = (flags.quiet ?? !io.stdout.isTerminal) || (from.container && to.path === '-');
    const redraws = !isQuiet && io.stderr.canRedraw;
    let copied = '0B';
    let contentBytes: number | undefined;
    const meter = (archive: AsyncIterable<Buffer>): AsyncIterable<Buffer> =>
      metered(archive, (bytes, isFinal) => {
        copied = decimalSize(bytes, 3);
        if (redraws) io.stderr.write(`\x1b[2K${isFinal ? '' : `Copying: ${copied}`}\r`);
      });
    const arrival = await (from.container ? copyFromContainer : copyToContainer)(io, engine, {
      container: containerOf(source, destination),
      source: from.path,
      destination: to.path,
      followsLink: flags.followLink,
      chownsToContainerUser: flags.archive,
      meter,
      onFile(bytes) {
        contentBytes = (contentBytes ?? 0) + bytes;
      },
    });
    // When stdout is not a terminal, keep the form of the line that scripts expect.
    const content = contentBytes !== undefined && io.stdout.isTerminal ? decimalSize(contentBytes, 3) : copied;
    const sizes = content === copied ? copied : `${content} (transferred ${copied})`;
    if (!isQuiet) io.stderr.line(`Successfully copied ${sizes} to ${arrival}`);
  }
}
