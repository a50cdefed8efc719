import type { ImageSummary } from '../../engine/images.ts';
import { decimalSize, shortId } from '../../format/human.ts';
import { formatPlatform } from '../../values/platform.ts';

const TITLES = ['IMAGE', 'ID', 'DISK USAGE', 'CONTENT SIZE', 'EXTRA'];
const GAP = '   ';
const WARNING = "WARNING: This is an experimental feature. The output may change and shouldn't be depended on.";

interface Line {
  /** Each name except the last is printed on its own line. */
  names: string[];
  id: string;
  total: number;
  content: number;
  inUse: boolean;
}

function linesOf({ Id, RepoTags, Size, Containers, Manifests = [] }: ImageSummary): Line[] {
  const platforms = Manifests.filter(({ Kind }) => Kind === 'image').map(({ ID, Size, ImageData }, at, all) => ({
    names: [`${at === all.length - 1 ? '└' : '├'}─ ${ImageData ? formatPlatform(ImageData.Platform) : 'unknown'}`],
    id: ID,
    total: Size.Total,
    content: Size.Content,
    inUse: Boolean(ImageData?.Containers?.length),
  }));
  const content = Manifests.reduce((sum, manifest) => sum + manifest.Size.Content, 0);
  const names = RepoTags?.length ? RepoTags.toSorted((a, b) => b.length - a.length) : ['<untagged>'];
  return [
    { names, id: Id, total: Size, content, inUse: Containers > 0 || platforms.some(({ inUse }) => inUse) },
    ...platforms,
  ];
}

/** Renders `images --tree`, which shows each image with its platforms. Only the containerd store reports those. */
export function renderImageTree(
  images: readonly ImageSummary[],
  { width, color }: { width: number; color: boolean },
): string {
  const groups = images.map(linesOf);
  // docker measures a name in bytes, so the tree characters make the column wider than necessary.
  const nameWidth = groups
    .flat()
    .flatMap(({ names }) => names)
    .reduce((widest, name) => Math.max(widest, Buffer.byteLength(name)), 'IMAGE'.length);
  const paint = (code: number, text: string): string => (color ? `\x1b[${code}m${text}\x1b[0m` : text);
  const mark = color ? `${paint(7, ' U ')}  ` : 'U    ';
  const row = ({ names, id, total, content, inUse }: Line): string => {
    const cells = [
      names.at(-1)?.padEnd(nameWidth),
      shortId(id).padEnd(12),
      decimalSize(total, 3).padStart(10),
      decimalSize(content, 3).padStart(12),
    ];
    return [...names.slice(0, -1), [...cells, inUse ? mark : '     '].join(GAP)].join('\n');
  };
  const header = TITLES.map((title, at) => paint(1, title.padEnd([nameWidth, 12][at] ?? 0))).join(GAP);
  const isSpaced = groups.some((lines) => lines.length > 1);
  const body = groups.map((lines) => `${lines.map(row).join('\n')}\n`).join(isSpaced ? '\n' : '');
  return `${WARNING}\n${'Info ->  U In Use '.padStart(width)}\n\n${header}\n${body}${isSpaced ? '\n' : ''}`;
}
