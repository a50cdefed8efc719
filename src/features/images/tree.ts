import type { ImageSummary } from '../../engine/images.ts';
import { decimalSize, shortId } from '../../format/human.ts';
import { formatPlatform } from '../../values/platform.ts';

const TITLES = ['IMAGE', 'ID', 'DISK USAGE', 'CONTENT SIZE', 'EXTRA'];
const GAP = '   ';

interface Line {
  /** Names before the last have a line to themselves. */
  names: string[];
  id: string;
  total: number;
  content: number;
  inUse: boolean;
}

function linesOf({ Id, RepoTags, Size, Manifests = [] }: ImageSummary): Line[] {
  const platforms = Manifests.filter(({ Kind }) => Kind === 'image').map(({ ID, Size, ImageData }, at, all) => ({
    names: [`${at === all.length - 1 ? '└' : '├'}─ ${ImageData ? formatPlatform(ImageData.Platform) : 'unknown'}`],
    id: ID,
    total: Size.Total,
    content: Size.Content,
    inUse: Boolean(ImageData?.Containers?.length),
  }));
  const content = Manifests.reduce((sum, manifest) => sum + manifest.Size.Content, 0);
  const names = RepoTags?.length ? RepoTags : ['<untagged>'];
  return [{ names, id: Id, total: Size, content, inUse: platforms.some(({ inUse }) => inUse) }, ...platforms];
}

/** `images --tree`: each image with the platforms it has. Only engines with the containerd store report those. */
export function renderImageTree(
  images: readonly ImageSummary[],
  { width, color }: { width: number; color: boolean },
): string {
  const groups = images.map(linesOf);
  const nameWidth = Math.max(
    TITLES[0]?.length ?? 0,
    ...groups.flat().flatMap(({ names }) => names.map((name) => name.length)),
  );
  const paint = (code: number, text: string): string => (color ? `\x1b[${code}m${text}\x1b[0m` : text);
  const row = ({ names, id, total, content, inUse }: Line): string => {
    const cells = [
      names.at(-1)?.padEnd(nameWidth),
      shortId(id).padEnd(12),
      decimalSize(total, 3).padStart(10),
      decimalSize(content, 3).padStart(12),
    ];
    return [...names.slice(0, -1), [...cells, inUse ? `${paint(7, ' U ')}  ` : '     '].join(GAP)].join('\n');
  };
  const header = TITLES.map((title, at) => paint(1, title.padEnd([nameWidth, 12][at] ?? 0))).join(GAP);
  const isSpaced = groups.some((lines) => lines.length > 1);
  const body = groups.map((lines) => `${lines.map(row).join('\n')}\n`).join(isSpaced ? '\n' : '');
  return `${'Info ->  U In Use '.padStart(width)}\n\n${header}\n${body}${isSpaced ? '\n' : ''}`;
}
