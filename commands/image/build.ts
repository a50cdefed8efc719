import { writeAtomically } from '../../src/base/atomic-file.ts';
import { BerthError } from '../../src/base/errors.ts';
import { argument } from '../../src/cli/arguments.ts';
import { BerthCommand, options, paths } from '../../src/cli/command.ts';
import { refuseContentTrust } from '../../src/cli/trust.ts';
import { proxyVariables } from '../../src/config/proxies.ts';
import * as images from '../../src/engine/images.ts';
import { type BuildContext, withBuildContext } from '../../src/features/builder/context.ts';
import { buildFlags, buildQuery } from '../../src/features/builder/flags.ts';
import { gzipped } from '../../src/features/builder/stream.ts';
import { credentialsOf, warnAbout } from '../../src/features/registry/logins.ts';
import { decimalSize } from '../../src/format/human.ts';
import { HeldText, type ProgressTarget, StreamedError, showProgress } from '../../src/streams/progress.ts';
import { metered } from '../../src/verbs/transfer.ts';

export default class BuildCommand extends BerthCommand {
  static paths = paths('builder build', 'image build', 'build');
  static usage = BerthCommand.Usage({ description: 'Build an image by running a Dockerfile' });

  source = argument('PATH | URL | -', { complete: 'directories' });

  flags = options(buildFlags);

  async execute(): Promise<void> {
    const { io, flags } = this;
    refuseContentTrust(io, flags.disableContentTrust);
    const output = flags.quiet ? new HeldText() : io.stdout;
    try {
      await withBuildContext(io, this.source, flags.file, (context) => this.build(context, output));
    } catch (error) {
      if (output instanceof HeldText) output.release(io.stderr);
      throw error instanceof StreamedError ? new BerthError(error.message, { exitCode: error.code || 1 }) : error;
    }
  }

  private async build({ archive, dockerfile }: BuildContext, output: ProgressTarget): Promise<void> {
    const { io, engine, flags } = this;
    const upload = metered(flags.compress ? gzipped(archive) : archive, (bytes, isFinal) => {
      if (isFinal || output.canRedraw)
        output.write(
          `Sending build context to Docker daemon ${decimalSize(bytes).padStart(8)}\r${isFinal ? '\r\n' : ''}`,
        );
    });
    const query = buildQuery(flags, dockerfile, io.env, proxyVariables(io.config, engine.endpoint.host));
    const progress = await images.build(engine, query, upload, await credentialsOf(io).all(warnAbout(io)));
    let id = '';
    await showProgress(progress, output, ({ ID }) => {
      id = String(ID ?? id);
    });
    if (!id) throw new BerthError('unexpected EOF: the build ended without an image');
    if (flags.quiet) io.stdout.line(id);
    // docker's file ends in a line break only under --quiet.
    if (flags.iidFile) await writeAtomically(flags.iidFile, flags.quiet ? `${id}\n` : id, 0o666);
  }
}
