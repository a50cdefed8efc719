import { readChunks } from '../../src/base/file-streams.ts';
import { argument, optionalArgument } from '../../src/cli/arguments.ts';
import { BerthCommand, options, paths } from '../../src/cli/command.ts';
import * as images from '../../src/engine/images.ts';
import { flag } from '../../src/flags/flag.ts';
import { platformFlag } from '../../src/flags/platform-flag.ts';
import { showProgress } from '../../src/streams/progress.ts';
import { parseReference } from '../../src/values/reference.ts';

export default class ImportCommand extends BerthCommand {
  static paths = paths('image import', 'import');
  static usage = BerthCommand.Usage({ description: 'Create an image from a tar archive of a file system' });

  source = argument('file|URL|-', { complete: 'files' });
  image = optionalArgument('REPOSITORY[:TAG]', { complete: 'images' });

  flags = options({
    changes: flag.list('-c, --change', 'Dockerfile instruction to apply to the image'),
    message: flag.string('-m, --message', "Comment for the image's history"),
    platform: platformFlag('Platform of the imported image', '1.32'),
  });

  async execute(): Promise<void> {
    const { io, engine, flags, source, image: repo } = this;
    const open = (): AsyncIterable<Buffer> => (source === '-' ? io.stdin.chunks() : readChunks(source, io.signal));
    // The engine fetches a URL itself.
    const upload = /^https?:\/\//.test(source) ? undefined : open();
    if (repo) parseReference(repo);
    const platform = (flags.platform ?? io.env.DOCKER_DEFAULT_PLATFORM)?.toLowerCase();
    const query = { fromSrc: upload ? '-' : source, repo, message: flags.message, changes: flags.changes, platform };
    await showProgress(await images.importFiles(engine, query, upload), io.stdout);
  }
}
