import { gzipped } from '../../src/archive/gzip.ts';
import { packEntries } from '../../src/archive/pack.ts';
import { BerthError } from '../../src/base/errors.ts';
import { argument } from '../../src/cli/arguments.ts';
import { BerthCommand, options, paths } from '../../src/cli/command.ts';
import { refuseContentTrust } from '../../src/cli/trust.ts';
import { proxyVariables } from '../../src/config/proxies.ts';
import * as images from '../../src/engine/images.ts';
import type { BuildContext } from '../../src/features/builder/contents.ts';
import { withBuildContext } from '../../src/features/builder/context.ts';
import { buildFlags, buildQuery } from '../../src/features/builder/flags.ts';
import { clearIdFile, writeIdFile } from '../../src/features/builder/id-file.ts';
import { listContext } from '../../src/features/builder/list-context.ts';
import { followBuild } from '../../src/features/builder/outcome.ts';
import { credentialsOf, warnAbout } from '../../src/features/registry/logins.ts';
import type { FlagSet, FlagValues } from '../../src/flags/flag.ts';
import { decimalSize } from '../../src/format/human.ts';
import { HeldText, StreamedError } from '../../src/streams/progress.ts';
import { metered } from '../../src/verbs/transfer.ts';

export default class BuildCommand extends BerthCommand {
  static paths = paths('builder build', 'image build', 'build');
  static usage = BerthCommand.Usage({ description: 'Build an image by running a Dockerfile' });
  static offline = (flags: FlagValues<FlagSet>): boolean => flags.listContext === true;

  source = argument('PATH | URL | -', { complete: 'directories' });

  flags = options(buildFlags);

  async execute(): Promise<void> {
    const { io, flags } = this;
    if (flags.listContext)
      return withBuildContext(io, this.source, flags.file, (context) => listContext(context, io.stdout));
    if (flags.iidFile) await clearIdFile(flags.iidFile);
    refuseContentTrust(io, flags.disableContentTrust);
    await withBuildContext(io, this.source, flags.file, async (context) => {
      const id = await this.build(context);
      if (flags.quiet) io.stdout.write(id);
      if (flags.iidFile) await writeIdFile(io, flags.iidFile, id);
    });
  }

  private async build({ entries, packed, dockerfile }: BuildContext): Promise<string> {
    const { io, engine, flags } = this;
    const output = flags.quiet ? new HeldText() : io.stdout;
    const archive = packed ?? packEntries(entries());
    const upload = metered(flags.compress ? gzipped(archive) : archive, (bytes, isFinal) => {
      if (isFinal || output.canRedraw)
        output.write(
          `Sending build context to Docker daemon ${decimalSize(bytes).padStart(8)}\r${isFinal ? '\r\n' : ''}`,
        );
    });
    const query = buildQuery(flags, dockerfile, io.env, proxyVariables(io.config, engine.endpoint.host));
    try {
      const progress = await images.build(engine, query, upload, await credentialsOf(io).all(warnAbout(io)));
      return await followBuild(progress, output, flags.quiet);
    } catch (error) {
      if (output instanceof HeldText) output.release(io.stderr);
      throw error instanceof StreamedError ? new BerthError(error.message, { exitCode: error.code || 1 }) : error;
    }
  }
}
