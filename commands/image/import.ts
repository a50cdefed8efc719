import { BerthCommand, options, type Syntax } from '../../src/cli/command.ts';
import * as images from '../../src/engine/images.ts';
import { flag } from '../../src/flags/flag.ts';
import { platformFlag } from '../../src/flags/platform-flag.ts';
import { readChunks } from '../../src/lifecycle/transfer.ts';
import { showProgress } from '../../src/streams/progress.ts';
import { parseReference } from '../../src/values/reference.ts';

export default class ImportCommand extends BerthCommand {
  static syntax: Syntax = { args: 'file|URL|- [REPOSITORY[:TAG]]', complete: ['files', 'images'] };

  flags = options({
    changes: flag.list('-c, --change', 'Dockerfile instruction to apply to the image'),
    message: flag.string('-m, --message', "Comment for the image's history"),
    platform: platformFlag('Platform that the files are for', '1.32'),
  });

  async execute(): Promise<void> {
    const { io, engine, flags } = this;
    const [source, repo] = [this.arg(0), this.args[1]];
    if (repo) parseReference(repo);
    // The engine fetches a URL itself.
    const upload = /^https?:\/\//.test(source) ? undefined : source === '-' ? io.stdin.chunks() : readChunks(source);
    const platform = (flags.platform ?? io.env.DOCKER_DEFAULT_PLATFORM)?.toLowerCase();
    const query = { fromSrc: upload ? '-' : source, repo, message: flags.message, changes: flags.changes, platform };
    await showProgress(await images.importFiles(engine, query, upload), io.stdout);
  }
}
