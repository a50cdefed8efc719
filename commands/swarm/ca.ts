import { BerthError } from '../../src/base/errors.ts';
import { BerthCommand, options, paths } from '../../src/cli/command.ts';
import * as swarm from '../../src/engine/swarm.ts';
import type { Swarm } from '../../src/engine/types/swarm.ts';
import { isCurrentTls } from '../../src/features/swarm/columns.ts';
import { convergeFlags } from '../../src/features/swarm/converge.ts';
import { authorityFlags, changedSwarmSpec, readPem } from '../../src/features/swarm/request/swarm.ts';
import { StatusBoard } from '../../src/features/swarm/status-board.ts';
import { anyGiven, type FlagSet, flag } from '../../src/flags/flag.ts';

const pemFile = flag.of('pem-file', readPem);

const rotationFlags = {
  certificate: pemFile('--ca-cert', 'PEM file of the new root certificate', {
    complete: 'files',
    defaultText: 'a generated certificate',
  }),
  key: pemFile('--ca-key', "PEM file of the new root certificate's private key", { complete: 'files' }),
  ...authorityFlags,
};

export default class CaCommand extends BerthCommand {
  static paths = paths('swarm ca');
  static usage = BerthCommand.Usage({ description: "Show or rotate the swarm's root CA certificate" });

  flags = options({
    ...rotationFlags,
    ...convergeFlags,
    rotate: flag.boolean('--rotate', "Replace the root certificate, and every node's certificate"),
  });

  async execute(): Promise<void> {
    const { io, engine, flags } = this;
    const current = await swarm.inspect(engine);
    const given = Object.entries(rotationFlags).find(([key, declared]) =>
      anyGiven<FlagSet>({ [key]: declared }, flags),
    );
    if (flags.rotate) await this.rotate(current);
    else if (given) throw new BerthError(`\`--${given[1].long}\` flag requires the \`--rotate\` flag to update the CA`);
    if (flags.rotate && (flags.detach || flags.quiet)) return;
    const { TrustRoot } = (await swarm.inspect(engine)).TLSInfo;
    if (!TrustRoot) throw new BerthError('No CA information available');
    io.stdout.line(TrustRoot.trim());
  }

  private async rotate(current: Swarm): Promise<void> {
    const { engine, flags } = this;
    const { certificate, key, externalCas } = flags;
    if (externalCas.length > 0 && !certificate)
      throw new BerthError(
        "rotating to an external CA requires the `--ca-cert` flag to specify the external CA's cert - " +
          'to add an external CA with the current root CA certificate, use the `update` command instead',
      );
    if (certificate && !key && externalCas.length === 0)
      throw new BerthError(
        'the --ca-cert flag requires that a --ca-key flag and/or --external-ca flag be provided as well',
      );
    const Spec = changedSwarmSpec(current.Spec, flags, certificate);
    Spec.CAConfig = { ...Spec.CAConfig, SigningCACert: certificate, SigningCAKey: key };
    // If no root certificate is given, increasing this count makes the swarm generate one.
    if (!certificate && !key) Spec.CAConfig.ForceRotate = Number(Spec.CAConfig.ForceRotate ?? 0) + 1;
    await swarm.updateSwarm(engine, { ...current, Spec });
    if (!flags.detach) await this.awaitRotation();
  }

  private async awaitRotation(): Promise<void> {
    const { io, engine, flags } = this;
    const board = new StatusBoard(io, flags.quiet, 'the new certificates to reach every node');
    await board.poll(async () => {
      const [{ TLSInfo, RootRotationInProgress }, nodes] = [
        await swarm.inspect(engine),
        await swarm.list(engine, 'nodes'),
      ];
      const done = RootRotationInProgress
        ? 0
        : nodes.filter(({ Description }) => isCurrentTls(Description?.TLSInfo, TLSInfo)).length;
      board.set('rotated CA certificates', `${done}/${nodes.length} nodes`);
      return done === nodes.length;
    });
  }
}
