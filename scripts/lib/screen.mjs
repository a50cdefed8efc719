const [CELL_WIDTH, LINE_HEIGHT, MARGIN] = [8.4, 19, 16];
const [BACKGROUND, FOREGROUND] = ['#1d2127', '#d7dae0'];
const PALETTE = ['#5c6370', '#e06c75', '#98c379', '#e5c07b', '#61afef', '#c678dd', '#56b6c2', FOREGROUND];

const escapeXml = (text) => text.replace(/[&<>]/g, (character) => `&#${character.charCodeAt(0)};`);

function styleOf(cell) {
  const color = cell.isFgPalette() ? ` fill="${PALETTE[cell.getFgColor() % 8]}"` : '';
  return color + (cell.isBold() ? ' font-weight="bold"' : '');
}

function drawLine(line, row) {
  const spans = [];
  for (let column = 0; column < line.translateToString(true).length; column++) {
    const cell = line.getCell(column);
    if (spans.at(-1)?.style !== styleOf(cell)) spans.push({ style: styleOf(cell), text: '' });
    spans.at(-1).text += cell.getChars() || ' ';
  }
  const content = spans.map(({ style, text }) => `<tspan${style}>${escapeXml(text)}</tspan>`).join('');
  return `<text x="${MARGIN}" y="${MARGIN + (row + 0.75) * LINE_HEIGHT}" xml:space="preserve">${content}</text>\n`;
}

/** Draws the final state of a terminal as SVG, after this output. Spinners that were erased do not appear. */
export async function drawScreen(output, columns) {
  const { Terminal } = (await import('@xterm/headless')).default;
  const terminal = new Terminal({ cols: columns, rows: 200, allowProposedApi: true });
  await new Promise((resolve) => terminal.write(output, resolve));
  const screen = terminal.buffer.active;
  const lines = Array.from({ length: screen.cursorY }, (_, row) => drawLine(screen.getLine(row), row));
  const [width, height] = [Math.ceil(columns * CELL_WIDTH) + 2 * MARGIN, lines.length * LINE_HEIGHT + 2 * MARGIN];
  return `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${width} ${height}" width="${width}" fill="${FOREGROUND}" font-family="Menlo, Consolas, 'DejaVu Sans Mono', monospace" font-size="14">
<title>berth in a terminal</title>
<rect width="100%" height="100%" rx="8" fill="${BACKGROUND}"/>
${lines.join('')}</svg>
`;
}
