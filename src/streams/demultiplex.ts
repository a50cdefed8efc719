import type { Output } from './output.ts';
import { StdcopyDecoder, type StreamName } from './stdcopy.ts';

const LARGE_FRAME_BYTES = 4096;

export type Outputs = Record<StreamName, Pick<Output, 'write' | 'send' | 'waitForReader'>>;

/** Copies a container's stream to our outputs. With a TTY it has no frames, and all of it is stdout. */
export async function copyContainerOutput(
  source: AsyncIterable<Buffer>,
  outputs: Outputs,
  tty: boolean,
): Promise<void> {
  if (tty) for await (const chunk of source) await outputs.stdout.send(chunk);
  else await demultiplex(source, outputs);
}

/** Joins adjacent small frames of one stream in place within their chunk, so that they need only one write. */
async function demultiplex(source: AsyncIterable<Buffer>, outputs: Outputs): Promise<void> {
  let run: { stream: StreamName; chunk: Buffer; start: number; end: number } | undefined;
  const writeRun = (): void => {
    if (run) outputs[run.stream].write(run.chunk.subarray(run.start, run.end));
    run = undefined;
  };
  const decoder = new StdcopyDecoder((stream, chunk, start, end) => {
    if (run?.stream === stream && end - start < LARGE_FRAME_BYTES) {
      chunk.copyWithin(run.end, start, end);
      run.end += end - start;
    } else {
      writeRun();
      run = { stream, chunk, start, end };
    }
  });
  for await (const chunk of source) {
    try {
      decoder.push(chunk);
    } finally {
      writeRun();
    }
    await outputs.stdout.waitForReader();
  }
  decoder.end();
}
