/** One line of a pull, push, build, load or import. A failure arrives as one too, inside a 200 reply. */
export interface ProgressMessage {
  id?: string;
  from?: string;
  status?: string;
  stream?: string;
  /** The engine's own drawing of the bar. */
  progress?: string;
  progressDetail?: { current?: number; total?: number; start?: number; hidecounts?: boolean; units?: string };
  error?: string;
  errorDetail?: { code?: number; message?: string };
  aux?: Record<string, unknown>;
}
