import type { Io } from '../../../cli/io.ts';
import type { ContainerSummary } from '../../../engine/types/container.ts';
import { displayWidth, ellipsis } from '../../../format/width.ts';
import { containerListing } from '../columns.ts';
import { briefPorts } from './ports.ts';

const GAP = '  ';
const INDENT = '  ';

/** An image's name is not shortened to fewer cells than this. The column is dropped instead. */
const NARROWEST_IMAGE = 12;

const [RED, GREEN, YELLOW, DIM] = [31, 32, 33, 2];

interface TextColumn {
  title: string;
  cells: string[];
  width: number;
}

export interface CompactOptions {
  width: number;
  color: boolean;
  size: boolean;
}

/** Output that is not a terminal has no width, unless a program such as `watch` gives one in COLUMNS. */
export function printCompact({ stdout, env }: Io, rows: readonly ContainerSummary[], size: boolean): void {
  const width = stdout.size?.columns ?? (/^[1-9]\d*$/.test(env.COLUMNS ?? '') ? Number(env.COLUMNS) : Infinity);
  stdout.write(renderCompact(rows, { width, size, color: stdout.hasColor }));
}

/** Only a name, a status or a single port that is wider than the terminal makes a line too long. */
export function renderCompact(rows: readonly ContainerSummary[], { width, color, size }: CompactOptions): string {
  const ports = rows.map((row) => briefPorts(row.Ports ?? []));
  const widestPort = ports.some((list) => list.length > 0) ? widest(['PORTS', ...ports.flat()]) : 0;
  const columns = chooseColumns(rows, size, widestPort > 0 ? width - widestPort - GAP.length : width);
  const portsStart = widthOf(columns) + GAP.length;
  const hasPortsColumn = widestPort > 0 && portsStart + widestPort <= width;
  const isStacked = widthOf(columns) > width;

  const linesOf = (cells: readonly string[], portList: readonly string[], code?: number): string[] => {
    const padded = columns.map(({ title, width: columnWidth }, at) => {
      const text = cells[at] ?? '';
      const painted = color && code && title === 'STATUS' ? `\x1b[${code}m${text}\x1b[0m` : text;
      return isStacked ? painted : painted + ' '.repeat(columnWidth - displayWidth(text));
    });
    const indent = hasPortsColumn ? ' '.repeat(portsStart) : INDENT;
    const folded = fold(portList, width - indent.length);
    if (hasPortsColumn) padded.push(folded.shift() ?? '');
    const first = isStacked ? padded.map((cell, at) => (at > 0 ? INDENT : '') + cell) : [padded.join(GAP)];
    return [...first, ...folded.map((line) => indent + line)].map((line) => `${line.trimEnd()}\n`);
  };
  const titles = columns.map(({ title }) => title);
  return [
    ...linesOf(titles, hasPortsColumn ? ['PORTS'] : []),
    ...rows.flatMap((row, at) => {
      const cells = columns.map((column) => column.cells[at] ?? '');
      return linesOf(cells, ports[at] ?? [], colorOf(row));
    }),
  ].join('');
}

/** Returns the first of the layouts, from the fullest to the barest, that fits. The barest one may not fit. */
function chooseColumns(rows: readonly ContainerSummary[], size: boolean, room: number): TextColumn[] {
  const { columns } = containerListing({});
  const column = (title: string, key: string, change = (text: string): string => text): TextColumn => {
    const cells = rows.map((row) => change(String(columns[key]?.[1](row))));
    return { title, cells, width: widest([title, ...cells]) };
  };
  const [name, id, image] = [column('NAME', 'Names'), column('ID', 'ID'), column('IMAGE', 'Image')];
  const [status, briefStatus] = [column('STATUS', 'Status'), column('STATUS', 'Status', abbreviate)];
  const created = column('CREATED', 'RunningFor');
  const sizes = size ? [column('SIZE', 'Size', (text) => text.replace(/ \(virtual .*/, ''))] : [];
  const barest = [name, briefStatus, ...sizes];
  const imageRoom = Math.max(room - widthOf(barest) - GAP.length, NARROWEST_IMAGE);
  const layouts = [
    [name, id, image, column('COMMAND', 'Command'), created, status, ...sizes],
    [name, id, image, created, status, ...sizes],
    [name, id, image, status, ...sizes],
    [name, image, status, ...sizes],
    [name, column('IMAGE', 'Image', (text) => shortenImage(text, imageRoom)), briefStatus, ...sizes],
  ];
  return layouts.find((layout) => widthOf(layout) <= room) ?? barest;
}

function widest(texts: readonly string[]): number {
  return texts.reduce((most, text) => Math.max(most, displayWidth(text)), 0);
}

function widthOf(columns: readonly TextColumn[]): number {
  return columns.reduce((sum, { width }) => sum + width + GAP.length, -GAP.length);
}

/** Turns "Exited (1) About an hour ago" into "Exited (1) 1h ago". */
function abbreviate(status: string): string {
  return status
    .replace('Less than a second', '0s')
    .replace(/\b(About an?|\d+) (second|minute|hour|day|week|month|year)s?/, (_, count: string, unit: string) => {
      return `${Number.parseInt(count, 10) || 1}${unit === 'month' ? 'mo' : unit[0]}`;
    })
    .replace('health: ', '');
}

/** The end of an image's name says the most, so the registry and the owner are cut first. */
function shortenImage(image: string, width: number): string {
  let parts = image.split('/');
  const joined = (): string => `…/${parts.join('/')}`;
  if (displayWidth(image) <= width || parts.length === 1) return ellipsis(image, width);
  do parts = parts.slice(1);
  while (parts.length > 1 && displayWidth(joined()) > width);
  return ellipsis(joined(), width);
}

/** Puts as many items on each line as fit. */
function fold(items: readonly string[], width: number): string[] {
  const lines: string[] = [];
  for (const item of items) {
    const longer = `${lines.at(-1)}, ${item}`;
    if (lines.length > 0 && longer.length <= width) lines[lines.length - 1] = longer;
    else lines.push(item);
  }
  return lines;
}

function colorOf({ State, Status }: ContainerSummary): number {
  if (State === 'running') return Status.includes('unhealthy') ? RED : Status.includes('starting') ? YELLOW : GREEN;
  if (State === 'created' || Status.startsWith('Exited (0)')) return DIM;
  return State === 'paused' || State === 'removing' ? YELLOW : RED;
}
