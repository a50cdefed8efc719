import { shellQuote } from '../../../base/shell.ts';
import { cut } from '../../../base/text.ts';
import type { Io } from '../../../cli/io.ts';
import { nameInRecord } from '../../../engine/containers.ts';
import type { Container } from '../../../engine/types/container.ts';
import { shortId } from '../../../format/human.ts';
import type { RecordReader } from '../../containers/records.ts';
import { describeTie, type Tie } from '../dependents/ties.ts';
import { findObstacle } from '../obstacles.ts';
import { describeChanges } from '../request/edit.ts';
import { volumesToSave } from './backup.ts';
import { type Intent, isRunningImage, type Recreation } from './intent.ts';
import type { RecreateOptions } from './options.ts';

const FILES_SHOWN = 50;

/** What --dry-run says about a container that would be replaced. */
export function describeIntent(io: Io, intent: Intent, options: RecreateOptions): string[] {
  const { container } = intent.origin;
  const name = nameInRecord(container);
  const saved = options.backup ? volumesToSave(container) : [];
  return [
    ...('kept' in intent
      ? [`${name} would be rolled back to ${nameInRecord(intent.kept.container)}`]
      : [`${name} would be recreated`, ...describeRecreation(io, intent, options)]),
    ...(saved.length > 0 ? [`  Volumes that would be saved first: ${saved.join(', ')}`] : []),
  ];
}

function describeRecreation(
  io: Io,
  { origin, before, after, image, blueprint }: Recreation,
  options: RecreateOptions,
): string[] {
  const shown = (flag: string, text: string): string =>
    flag === '--env' && !options.typedVariables.includes(text) ? `${cut(text, '=')[0]}=…` : shellQuote(text);
  const changesImage = !isRunningImage(origin, image) || image.name !== before.Config.Image;
  const files = blueprint.lostFiles;
  const more = files.length - FILES_SHOWN;
  return [
    ...(changesImage
      ? [
          `  - image ${before.Config.Image} (${shortId(origin.container.Image)})`,
          `  + image ${image.name} (${image.image ? shortId(image.image.Id) : 'to be pulled'})`,
        ]
      : []),
    ...describeChanges(before, after).flatMap(({ flag, removed, added }) => [
      ...removed.map((text) => `  - ${flag} ${shown(flag, text)}`),
      ...added.map((text) => `  + ${flag} ${shown(flag, text)}`),
    ]),
    ...(files.length > 0 ? ['  Files outside its volumes, which would not carry over:'] : []),
    ...files.slice(0, FILES_SHOWN).map((path) => `    ${path}`),
    ...(more > 0 ? [`    and ${more} more; "${io.name} diff" lists them all`] : []),
  ];
}

/** What --dry-run says about a container whose targets would be replaced. */
export async function describeMending(
  records: RecordReader,
  container: Container,
  broken: readonly Tie[],
): Promise<{ action: 'recreated' | 'skipped'; lines: string[] }> {
  const origin = await records.originOf(container);
  const reason =
    (await findObstacle(records.engine, origin))?.reason ?? (origin.image ? undefined : 'its image is gone');
  const [name, flags] = [nameInRecord(container), broken.map(describeTie).join(' and ')];
  return reason
    ? { action: 'skipped', lines: [`${name} would lose its ${flags}, and be left alone because ${reason}`] }
    : { action: 'recreated', lines: [`${name} would be recreated to mend its ${flags}`] };
}
