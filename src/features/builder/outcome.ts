import { BerthError } from '../../base/errors.ts';
import type { ProgressStream } from '../../engine/images.ts';
import { type ProgressTarget, showProgress } from '../../streams/progress.ts';

/** A failed build's log arrives in the same field as a quiet build's result, and may be of any length. */
const LONGEST_ANSWER = 1024 * 1024;

/**
 * Shows a build's progress, and resolves to the image's ID, which is empty if the engine did not send it. For a quiet
 * build, the result is the engine's whole output, unchanged and with its line break.
 */
export async function followBuild(progress: ProgressStream, output: ProgressTarget, isQuiet: boolean): Promise<string> {
  let [id, answer, saidBuilt] = ['', '', false];
  async function* watched(): ProgressStream {
    for await (const message of progress) {
      const { stream = '' } = message;
      if (isQuiet && answer.length < LONGEST_ANSWER) answer += stream;
      saidBuilt ||= /^Successfully built /.test(stream);
      yield message;
    }
  }
  await showProgress(watched(), output, ({ ID }) => {
    id = String(ID ?? id);
  });
  if (!id && !answer && !saidBuilt) throw new BerthError('unexpected EOF: the build ended without an image');
  return isQuiet ? answer || `${id}\n` : id;
}
