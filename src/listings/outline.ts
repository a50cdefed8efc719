/** The lines of a report. Falsy entries are omitted, and nested lists are flattened. */
export type Outline = string | false | 0 | null | undefined | readonly Outline[];

export function renderOutline(outline: Outline): string {
  if (typeof outline === 'string') return outline && `${outline}\n`;
  return outline ? outline.map(renderOutline).join('') : '';
}

/** A heading and its lines, or nothing when there are no lines. */
export function section(heading: string, lines: Outline): Outline {
  return renderOutline(lines) !== '' && [heading, lines];
}

/** A label and its value, or nothing when there is no value. */
export function ifSet(label: string, value: unknown): Outline {
  return Boolean(value) && `${label}${value}`;
}
