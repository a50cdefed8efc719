import { schedule, sleep } from '../../base/concurrency.ts';
import { Interrupted } from '../../base/errors.ts';
import type { Io } from '../../cli/io.ts';
import { DEFAULT_DEADLINE_MS } from '../../engine/deadline.ts';
import { LiveLines } from '../../streams/live-lines.ts';

/** A set of named status lines. On a terminal they are redrawn. Otherwise each change is printed as a new line. */
export class StatusBoard {
  private readonly shown = new Map<string, string>();
  private readonly live: LiveLines;
  private readonly stopNotice: () => void;

  /** A quiet board prints nothing, except for one notice after a long wait. */
  constructor(
    private readonly io: Io,
    private readonly quiet: boolean,
    awaited: string,
  ) {
    this.live = new LiveLines(io.stdout);
    const notify = (): void =>
      io.stderr.line(`Still waiting for ${awaited}: ${[...this.shown].map((line) => line.join(': ')).join('; ')}`);
    this.stopNotice = quiet ? schedule(DEFAULT_DEADLINE_MS, notify) : io.spinner.suspend();
  }

  set(name: string, status: string): void {
    if (this.shown.get(name) === status) return;
    this.shown.set(name, status);
    if (this.quiet) return;
    if (this.io.stdout.canRedraw) this.live.set(name, `${name}: ${status}`);
    else this.io.stdout.line(`${name}: ${status}`);
  }

  conclude(line: string): void {
    if (!this.quiet) this.io.stdout.line(line);
  }

  /** Calls `step` five times a second until it resolves to true. */
  async poll(step: () => Promise<boolean>): Promise<void> {
    try {
      while (!(await step())) await sleep(200, this.io.signal);
    } catch (error) {
      if (error instanceof Interrupted && error.signal !== 'SIGPIPE')
        this.io.stderr.line('Operation continuing in background.');
      throw error;
    } finally {
      this.stopNotice();
    }
  }
}
