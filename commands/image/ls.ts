import { BerthError } from '../../src/base/errors.ts';
import { quote } from '../../src/base/text.ts';
import { optionalArgument } from '../../src/cli/arguments.ts';
import { BerthCommand, options, paths } from '../../src/cli/command.ts';
import { type ImageRow, imageListing, imageRows, isDangling } from '../../src/features/images/columns.ts';
import { listImages } from '../../src/features/images/list.ts';
import { renderImageTree } from '../../src/features/images/tree.ts';
import { flag } from '../../src/flags/flag.ts';
import type { Filters } from '../../src/values/filters.ts';
import { listFlags, noTruncFlag, printList, sortFlag } from '../../src/verbs/list.ts';

const sortFields: Record<string, (row: ImageRow) => string | number> = {
  repository: (row) => `${row.repository} ${row.tag}`,
  tag: (row) => row.tag,
  id: (row) => row.image.Id,
  created: (row) => row.image.Created,
  size: (row) => row.image.Size,
};

/** `images ls` lists the images that are named "ls", which is rarely what the user meant. */
const IMAGE_VERBS = 'build history import inspect list load ls prune pull push rm save tag'.split(' ');

export default class ListCommand extends BerthCommand {
  static paths = paths('image ls', 'image list', 'images');
  static usage = BerthCommand.Usage({
    description: 'List the local images',
    examples: [
      ['List the largest first', '$0 images --sort -size'],
      ['List matching images with their digests', "$0 images 'my*' --digests"],
    ],
  });

  pattern = optionalArgument('REPOSITORY[:TAG]', { complete: 'repositories' });

  flags = options({
    ...listFlags(
      'IDs',
      {
        'before=': 'images',
        'dangling=': ['false', 'true'],
        'label=': [],
        'reference=': 'images',
        'since=': 'images',
      },
      { negatable: true },
    ),
    all: flag.boolean('-a, --all', 'List the intermediate images of builds too'),
    digests: flag.boolean('--digests', "Show each image's digest"),
    noTrunc: noTruncFlag,
    tree: flag.boolean('--tree', 'Show the platforms of each image as a tree', { since: '1.47' }),
    sort: sortFlag(sortFields, { name: 'repository', names: 'repository', createdat: 'created' }),
  });

  async execute(): Promise<void> {
    const { io, engine, flags } = this;
    const filters: Filters = this.pattern ? [...flags.filters, ['reference', this.pattern]] : flags.filters;
    if (flags.tree) return this.showTree(filters);
    const chosen = flags.format || (flags.quiet ? '' : io.config.imagesFormat) || '';
    const byDigest = flags.digests || chosen.includes('{{.Digest}}');
    const format =
      flags.digests && /^table./.test(chosen) && !chosen.includes('{{.Digest}}') ? `${chosen}\t{{.Digest}}` : chosen;
    const rows = (await listImages(engine, { all: flags.all, filters })).flatMap((image) => imageRows(image, byDigest));
    printList(io, imageListing(flags), flags.sort ? rows.sort(flags.sort.compare) : rows, {
      format,
      quiet: flags.quiet,
    });
    const { pattern = '' } = this;
    if (rows.length === 0 && this.path[0] === 'images' && IMAGE_VERBS.includes(pattern))
      io.stderr.line(`\nNo images found matching ${quote(pattern)}: did you mean "${io.name} image ${pattern}"?`);
  }

  private async showTree(filters: Filters): Promise<void> {
    const { io, engine, flags } = this;
    const { quiet, noTrunc, digests, format, sort } = flags;
    const conflict = Object.entries({ quiet, 'no-trunc': noTrunc, 'show-digest': digests, format }).find(
      ([, value]) => value,
    );
    if (conflict) throw new BerthError(`--${conflict[0]} is not yet supported with --tree`);
    const found = await listImages(engine, { all: flags.all, manifests: true, filters });
    const rows = found
      .filter((image) => flags.all || !isDangling(image))
      .sort((a, b) => b.Created - a.Created)
      .flatMap((image) => imageRows(image, false).slice(0, 1));
    const ordered = (sort ? rows.sort(sort.compare) : rows).map((row) => row.image);
    io.stdout.write(renderImageTree(ordered, { width: io.stdout.size?.columns ?? 80, color: io.stdout.hasColor }));
  }
}
