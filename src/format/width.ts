import { eastAsianWidth } from 'get-east-asian-width';

function isPlain(text: string): boolean {
  return !/[^ -~]/.test(text);
}

let graphemes: Intl.Segmenter | undefined;

/**
 * The number of terminal cells that the text occupies. A joined emoji or accented letter has the width of its first
 * visible part.
 */
export function displayWidth(text: string): number {
  if (isPlain(text)) return text.length;
  // The segmenter is slow to start, so use it only for characters that can join others that have their own width.
  const joins = /\u200d|[\u1100-\u11ff]|\p{Regional_Indicator}|\p{Emoji_Modifier}/u.test(text);
  if (!joins) return [...text].reduce((sum, character) => sum + characterWidth(character), 0);
  graphemes ??= new Intl.Segmenter();
  return [...graphemes.segment(text)].reduce(
    (sum, { segment }) => sum + ([...segment].map(characterWidth).find(Boolean) ?? 0),
    0,
  );
}

function characterWidth(character: string): number {
  const point = character.codePointAt(0) ?? 0;
  if (point < 0x300) return point < 0x20 || (point >= 0x7f && point < 0xa0) || point === 0xad ? 0 : 1;
  if (character === '…') return 1;
  return /[\p{Mn}\p{Me}\p{Cf}]/u.test(character) ? 0 : eastAsianWidth(point);
}

/** Shortens text to `width` cells, including an ellipsis at the end. */
export function ellipsis(text: string, width: number): string {
  if (isPlain(text)) return text.length <= width ? text : `${text.slice(0, width - 1)}…`;
  const characters = [...text].map((character) => ({
    character,
    cells: eastAsianWidth(character.codePointAt(0) ?? 0),
  }));
  if (characters.reduce((sum, { cells }) => sum + cells, 0) <= width) return text;
  let used = 0;
  const kept = characters.filter(({ cells }) => {
    used += cells;
    return used < width;
  });
  return `${kept.map(({ character }) => character).join('')}…`;
}
