import { displayWidth } from './width.ts';

export interface Alignment {
  minWidth: number;
  padding: number;
}

/** The alignment of docker's tables. */
const TABLE: Alignment = { minWidth: 10, padding: 3 };

/**
 * Aligns tab-separated text as Go's tabwriter does. A tab ends a cell, so the last piece of a line is never padded. A
 * column spans only adjacent lines that have a cell in it.
 */
export function alignColumns(text: string, { minWidth, padding }: Alignment = TABLE): string {
  const lines = text.split('\n').map((line) => line.split('\t'));
  const columns = lines.reduce((most, cells) => Math.max(most, cells.length - 1), 0);
  for (let column = 0; column < columns; column++) {
    let block: { cells: string[]; width: number }[] = [];
    for (const cells of [...lines, []]) {
      if (column < cells.length - 1) {
        block.push({ cells, width: displayWidth(cells[column] ?? '') });
        continue;
      }
      const widest = block.reduce((most, { width }) => Math.max(most, width + padding), minWidth);
      for (const member of block) member.cells[column] += ' '.repeat(widest - member.width);
      block = [];
    }
  }
  return lines.map((cells) => cells.join('')).join('\n');
}
