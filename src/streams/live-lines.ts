import type { Output } from './output.ts';

/** A block of lines at the bottom of a terminal, each of which can be rewritten. */
export class LiveLines {
  private keys: string[] = [];

  constructor(private readonly output: Pick<Output, 'write' | 'size'>) {}

  set(key: string, text: string): void {
    const { columns = 200, rows = Infinity } = this.output.size ?? {};
    // Truncate the line, because a wrapped line would make the cursor move up by the wrong number of rows.
    const line = `\x1b[2K${text.replace(/\s/g, ' ').slice(0, columns - 1)}`;
    const at = this.keys.indexOf(key);
    const up = this.keys.length - at;
    if (at < 0) {
      this.keys.push(key);
      this.output.write(`${line}\n`);
    } else if (up < rows) this.output.write(`\x1b[${up}A${line}\r\x1b[${up}B`);
  }

  /** Leaves the lines as they are, so that other text can follow. */
  freeze(): void {
    this.keys = [];
  }
}
