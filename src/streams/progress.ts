import { BerthError } from '../base/errors.ts';
import type { ProgressMessage } from '../engine/types/progress.ts';
import { decimalSize } from '../format/human.ts';
import { LiveLines } from './live-lines.ts';
import type { Output } from './output.ts';

/** An error that the engine reported in the middle of a response whose status was successful. */
export class StreamedError extends BerthError {
  constructor(
    message: string,
    readonly code: number | undefined,
  ) {
    super(message);
  }
}

export type ProgressTarget = Pick<Output, 'write' | 'send' | 'canRedraw' | 'size'>;

const HELD_CHARACTERS = 4 * 1024 * 1024;

/** Buffers progress output until `release` gives it a destination. With --quiet it is never released. */
export class HeldText implements ProgressTarget {
  private text = '';
  private target: ProgressTarget | undefined;

  get canRedraw(): boolean {
    return this.target?.canRedraw ?? false;
  }

  get size(): ProgressTarget['size'] {
    return this.target?.size;
  }

  write(data: string | Uint8Array): void {
    if (this.target) this.target.write(data);
    else this.text += data;
    // Keep only the end, which is the part that explains a failure.
    if (this.text.length > 2 * HELD_CHARACTERS) this.text = this.text.slice(-HELD_CHARACTERS);
  }

  async send(data: string | Uint8Array): Promise<void> {
    this.write(data);
  }

  release(target: ProgressTarget): void {
    target.write(this.text);
    this.text = '';
    this.target = target;
  }
}

/**
 * On a terminal, each layer has a line that is redrawn. Otherwise each status change is printed as a line, with no
 * bars.
 */
export async function showProgress(
  messages: AsyncIterable<ProgressMessage>,
  output: ProgressTarget,
  onAux?: (aux: Record<string, unknown>) => void,
): Promise<void> {
  const live = new LiveLines(output);
  for await (const message of messages) {
    const { id, from, status = '', stream, progress, progressDetail, error, errorDetail, aux } = message;
    if (error || errorDetail)
      throw new StreamedError(errorDetail?.message || error || 'the engine reported a failure', errorDetail?.code);
    const label = `${id ? `${id}: ` : ''}${from ? `(from ${from}) ` : ''}`;
    const bar = drawBar(message, (output.size?.columns ?? 200) - label.length - status.length - 2);
    if (aux) onAux?.(aux);
    else if (output.canRedraw && id && (progressDetail || progress)) live.set(id, `${label}${status} ${bar}`);
    else if (!bar) {
      live.freeze();
      await output.send(stream ? label + stream : `${label}${status}\n`);
    }
  }
}

function drawBar({ progress = '', progressDetail }: ProgressMessage, room: number): string {
  const { current = 0, total = 0, hidecounts, units } = progressDetail ?? {};
  if (!progressDetail) return progress;
  if (current <= 0 && total <= 0) return '';
  const amount = (value: number): string => (units ? String(value) : decimalSize(value));
  const counts = `${amount(current).padStart(units ? 0 : 8)}${total > 0 && current <= total ? `/${amount(total)}` : ''}${units ? ` ${units}` : ''}`;
  // Reserve room for the longest counts, so that the bar keeps its length as they grow.
  const width = Math.min(50, room - 20);
  if (total <= 0 || width < 10) return counts;
  const filled = Math.floor(Math.min(1, Math.max(0, current / total)) * width);
  return `[${'='.repeat(filled)}>${' '.repeat(width - filled)}] ${hidecounts ? '' : counts}`;
}
