import { BerthError, prefixed } from '../../src/base/errors.ts';
import { argument } from '../../src/cli/arguments.ts';
import { BerthCommand, options, paths } from '../../src/cli/command.ts';
import { wantsContentTrust } from '../../src/cli/trust.ts';
import { applyPlan } from '../../src/features/stack/apply.ts';
import { checkStackName, composeFilesFlag, stackFlags } from '../../src/features/stack/flags.ts';
import { describeIgnoredKeys } from '../../src/features/stack/format/unsupported.ts';
import { loadFiles, noticesOf } from '../../src/features/stack/load.ts';
import { planDeployment } from '../../src/features/stack/plan.ts';
import { RESOLVE_IMAGE_CHOICES } from '../../src/features/stack/plan-service.ts';
import { describePlan } from '../../src/features/stack/preview.ts';
import { checkImages } from '../../src/features/stack/request/service.ts';
import { Stack } from '../../src/features/stack/request/stack.ts';
import { awaitConvergence, convergeFlags } from '../../src/features/swarm/converge.ts';
import { submitFlags } from '../../src/features/swarm/submit.ts';
import { flag } from '../../src/flags/flag.ts';
import { forEachTarget } from '../../src/verbs/targets.ts';

const DETACH_NOTICE = `Since --detach=false was not specified, tasks will be created in the background.
In a future release, --detach=false will become the default.`;

export default class DeployCommand extends BerthCommand {
  static paths = paths('stack deploy', 'stack up');
  static usage = BerthCommand.Usage({
    description: 'Create or update a stack from Compose files',
    examples: [['Print what a deployment would change', '$0 stack deploy --dry-run --prune -c compose.yml shop']],
  });

  stack = argument('STACK', { complete: 'stacks' });

  flags = options({
    ...stackFlags,
    files: composeFilesFlag,
    detach: flag.optionalBoolean('-d, --detach', 'Return immediately; --detach=false waits until the services run', {
      defaultText: 'true',
    }),
    dryRun: flag.boolean('--dry-run', 'Print what would be created, updated and removed, without changing anything', {
      own: true,
    }),
    prune: flag.boolean('--prune', "Remove the stack's services that the files no longer have", { since: '1.27' }),
    quiet: convergeFlags.quiet,
    resolveImage: flag.string(
      '--resolve-image',
      "When to ask the registry for an image's digest and platforms: always, changed or never",
      { default: 'always', since: '1.30', complete: RESOLVE_IMAGE_CHOICES },
    ),
    withRegistryAuth: submitFlags.withRegistryAuth,
  });

  async execute(): Promise<void> {
    const { io, engine, flags } = this;
    const stack = await this.load();
    if (!RESOLVE_IMAGE_CHOICES.includes(flags.resolveImage))
      throw new BerthError(`Invalid option ${flags.resolveImage} for flag --resolve-image`);
    if (flags.detach === undefined && !flags.dryRun) io.stderr.line(DETACH_NOTICE);
    if (wantsContentTrust(io)) noticesOf(io).hint("DOCKER_CONTENT_TRUST does not apply to a stack's images");
    const plan = await planDeployment(io, engine, stack, flags);
    if (flags.dryRun) {
      for (const line of describePlan(plan)) io.stdout.line(line);
      return;
    }
    await forEachTarget(io, await applyPlan(io, engine, plan), async (id) => {
      await awaitConvergence(io, engine, id, { ...flags, detach: flags.detach ?? true }).catch((error: unknown) => {
        throw prefixed(id, error);
      });
      return [];
    });
  }

  private async load(): Promise<Stack> {
    const { io, flags } = this;
    checkStackName(this.stack);
    const forbiddenHeadline = 'Compose file contains unsupported options';
    const { content, sources } = await loadFiles(io, flags.files, { forbiddenHeadline });
    for (const paragraph of describeIgnoredKeys(sources, noticesOf(io))) io.stderr.line(`${paragraph}\n`);
    const stack = new Stack(this.stack, content, sources);
    checkImages(stack);
    return stack;
  }
}
