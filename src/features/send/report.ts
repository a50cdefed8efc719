import { plural } from '../../base/text.ts';
import type { Io } from '../../cli/io.ts';
import { decimalSize } from '../../format/human.ts';
import { LiveLines } from '../../streams/live-lines.ts';
import { filesOf, type SendPlan } from './plan.ts';

const REDRAW_MS = 100;

const size = (bytes: number): string => decimalSize(bytes, 3);

function countLayers({ layers }: SendPlan): string {
  return `${layers.filter(({ isSent }) => isSent).length} of ${plural(layers.length, 'layer')}`;
}

/** The line that --dry-run prints. Its plan must come from a scanned archive. */
export function describePlan(name: string, plan: SendPlan): string {
  const [sent, held] = [true, false].map((isSent) => size(plan.contents?.totalSize(filesOf(plan, isSent)) ?? 0));
  return `${name}: would send ${countLayers(plan)} (${sent}), and skip ${held} that the target has`;
}

/** Shows one image's progress on stderr, if that is a terminal. The line ends as a summary. */
export class SendProgress {
  private readonly lines: LiveLines;
  private readonly resumeSpinner: () => void;
  private readonly timer: NodeJS.Timeout;
  private describe = (): string => `reading the image${this.read > 0 ? `, ${size(this.read)}` : ''}`;
  private read = 0;
  private sent = 0;

  constructor(
    private readonly io: Io,
    private readonly name: string,
  ) {
    this.lines = new LiveLines(io.stderr);
    this.resumeSpinner = io.spinner.suspend();
    this.timer = setInterval(() => this.draw(), REDRAW_MS).unref();
  }

  countRead(bytes: number): void {
    this.read += bytes;
  }

  /** Passes an upload through, and counts it. */
  async *countSent(plan: SendPlan, upload: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
    this.read = 0;
    this.describe = () => `sending ${countLayers(plan)}, ${size(this.read)} read, ${size(this.sent)} sent`;
    for await (const chunk of upload) {
      this.sent += chunk.length;
      yield chunk;
    }
    this.describe = () => `${size(this.sent)} sent, waiting for the target to unpack it`;
  }

  /** The saving is measured against the whole archive, which is what `save | load` sends. */
  summarize(plan: SendPlan): void {
    const saved = Math.max(0, this.read - this.sent);
    this.describe = () => `sent ${countLayers(plan)} in ${size(this.sent)}, saved ${size(saved)}`;
    if (this.io.stderr.canRedraw) this.draw();
    else if (this.io.stderr.isTerminal) this.io.stderr.line(`${this.name}: ${this.describe()}`);
  }

  /** Prints a line of its own, on any stderr. The progress continues below it. */
  warn(message: string): void {
    this.lines.freeze();
    this.io.stderr.warn(`${this.name}: ${message}`);
  }

  stop(): void {
    clearInterval(this.timer);
    this.resumeSpinner();
  }

  private draw(): void {
    if (this.io.stderr.canRedraw) this.lines.set(this.name, `${this.name}: ${this.describe()}`);
  }
}
