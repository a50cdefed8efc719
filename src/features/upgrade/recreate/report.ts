import { BerthError } from '../../../base/errors.ts';
import type { Io } from '../../../cli/io.ts';
import { untypedValue } from '../../../format/go/schema.ts';
import type { Template } from '../../../format/template/template.ts';
import { checkingFormat, parseFormat, printRendered } from '../../../verbs/inspect.ts';
import type { RecreateOptions } from './options.ts';

export type Outcome = 'recreated' | 'unchanged' | 'skipped' | 'rolled-back' | 'failed';

/** What became of one container, as --format sees it. */
export interface Result {
  Name: string;
  Outcome: Outcome;
  Reason: string;
  /** The ID of the image that it had, and of the one that it has now or was to get. */
  OldImage: string;
  NewImage: string;
}

export interface ReportEntry extends Partial<Result> {
  Name: string;
  Outcome: Outcome;
  /** For stderr; in a dry run without --format, for stdout. */
  lines?: readonly string[];
  /** The lines tell of no change and no harm, so -q hides them. */
  isRoutine?: boolean;
  /** A rollback ran, whether or not it got the old container to run again. */
  wasRolledBack?: boolean;
}

/** Prints each container's result as it comes, and remembers the failures for the exit code. */
export class Report {
  private readonly template: Template | undefined;
  private readonly failed: string[] = [];

  constructor(
    private readonly io: Io,
    private readonly options: Pick<RecreateOptions, 'format' | 'quiet' | 'dryRun'>,
  ) {
    this.template = options.format ? parseFormat(options.format) : undefined;
    // A misspelled field must come to light before any container is touched.
    const sample = untypedValue(resultOf({ Name: 'name', Outcome: 'failed', OldImage: `sha256:${'0'.repeat(64)}` }));
    checkingFormat('template parsing error', () => this.template?.render(sample, { strictKeys: true }));
  }

  /** `given` are the words by which the container was named or selected. A dependent has none. */
  add(entry: ReportEntry, given: readonly string[]): void {
    const { io, options, template } = this;
    const isFailure = entry.Outcome === 'failed' || entry.Outcome === 'rolled-back';
    const isPreview = options.dryRun && !template && !isFailure;
    for (const line of entry.lines ?? []) {
      if (isPreview) io.stdout.line(line);
      else if (!(options.quiet && entry.isRoutine)) io.stderr.line(line);
    }
    if (isFailure) this.failed.push(...(given.length > 0 ? given : [entry.Name]));
    if (template) printRendered(io, template, untypedValue(resultOf(entry)));
    else if (!isFailure && !isPreview && entry.Outcome !== 'skipped') for (const word of given) io.stdout.line(word);
  }

  throwIfAnyFailed(): void {
    if (this.failed.length > 0) throw new BerthError(`Error: failed to recreate containers: ${this.failed.join(', ')}`);
  }
}

function resultOf({ Name, Outcome, Reason = '', OldImage = '', NewImage = OldImage }: ReportEntry): Result {
  return { Name, Outcome, Reason: Reason.split('\n')[0] ?? '', OldImage, NewImage };
}

/** Any other error than one of ours is a bug, and is thrown. */
export function failureOf(Name: string, error: unknown, OldImage?: string): ReportEntry {
  if (!(error instanceof BerthError)) throw error;
  return { Name, Outcome: 'failed', Reason: error.message, OldImage, lines: error.message ? [error.message] : [] };
}

export function skipped(Name: string, Reason: string, OldImage?: string): ReportEntry {
  return {
    Name,
    Outcome: 'skipped',
    Reason,
    OldImage,
    lines: [`${Name} is skipped, because ${Reason}`],
    isRoutine: true,
  };
}
