/** One line of output from a pull, push, build, load or import. Errors also arrive this way, inside a 200 response. */
export interface ProgressMessage {
  id?: string;
  from?: string;
  status?: string;
  stream?: string;
  /** The progress bar as the engine drew it. */
  progress?: string;
  progressDetail?: { current?: number; total?: number; start?: number; hidecounts?: boolean; units?: string };
  error?: string;
  errorDetail?: { code?: number; message?: string };
  aux?: Record<string, unknown>;
}
