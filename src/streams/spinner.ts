import type { Ora } from 'ora';
import type { Output, OutputQueue } from './output.ts';

/** Calls that finish within this time show no spinner, and do not load ora. */
const SPINNER_DELAY_MS = 1000;

/** Shows what we are waiting for on stderr, if that is a terminal and nothing else is being written to it. */
export class Spinner {
  private readonly pending = new Set<{ text: string }>();
  private timer: NodeJS.Timeout | undefined;
  private ora: Ora | undefined;
  private atLineStart = true;
  private suspensions = 0;

  constructor(
    private readonly stderr: Output,
    queue: OutputQueue,
  ) {
    queue.beforeTerminalWrite = (data) => {
      this.atLineStart = data.at(-1) === 0x0a;
      this.restart();
    };
  }

  /** Returns the function to call when the wait is over. */
  track(text: string): () => void {
    const wait = { text };
    this.pending.add(wait);
    if (this.pending.size === 1) this.restart();
    return () => {
      this.pending.delete(wait);
      if (this.pending.size === 0) this.restart();
      else if (this.ora) this.ora.text = this.describe();
    };
  }

  /** Hides the spinner while something else uses the screen. Returns a function that allows it again. */
  suspend(): () => void {
    this.suspensions++;
    this.restart();
    return () => {
      this.suspensions--;
    };
  }

  private restart(): void {
    clearTimeout(this.timer);
    this.ora?.stop();
    this.ora = undefined;
    const wanted = this.pending.size > 0 && this.suspensions === 0 && this.atLineStart;
    this.timer = wanted ? setTimeout(() => void this.show(), SPINNER_DELAY_MS).unref() : undefined;
  }

  private async show(): Promise<void> {
    const { timer, stderr } = this;
    if (!stderr.size || !stderr.canRedraw) return;
    const { default: ora } = await import('ora');
    if (this.timer !== timer) return;
    this.ora = ora({
      text: this.describe(),
      stream: stderr.terminal,
      color: stderr.hasColor && 'cyan',
      isEnabled: true,
      // Stdin belongs to the container or to the next command, and hiding the cursor would install signal handlers.
      discardStdin: false,
      hideCursor: false,
    }).start();
  }

  private describe(): string {
    const [oldest] = this.pending;
    return `Waiting for ${oldest?.text}${this.pending.size > 1 ? ` (and ${this.pending.size - 1} more)` : ''}`;
  }
}
