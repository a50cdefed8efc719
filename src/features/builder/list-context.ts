import { quote } from '../../base/text.ts';
import { decimalSize } from '../../format/human.ts';
import type { Output } from '../../streams/output.ts';
import type { BuildContext } from './contents.ts';

/** Prints a line for each file that a build would send, and then the total. Local files are not read. */
export async function listContext(context: BuildContext, output: Output): Promise<void> {
  const line = (bytes: number, text: string): Promise<void> =>
    output.send(`${decimalSize(bytes).padStart(8)}  ${text}\n`);
  let [count, total] = [0, 0];
  for await (const { header } of context.entries()) {
    const { name, type, size = 0 } = header;
    if (type === 'directory') continue;
    [count, total] = [count + 1, total + size];
    // Quote control characters, so that a name cannot look like two lines or affect the terminal.
    await line(size, /\p{Cc}/u.test(name) ? quote(name) : name);
  }
  await line(total, `total in ${count} ${count === 1 ? 'file' : 'files'}`);
}
