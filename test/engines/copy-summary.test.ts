import { expect } from 'vitest';
import { addition, useSandbox } from '../support/sandbox.ts';

const { sh } = useSandbox();

addition('on a terminal, cp reports the size of the content and then that of the transfer', async () => {
  const output = await sh(`quiet docker create --name web busybox; mkdir d; echo hello >d/f
    terminal 'docker cp d web:/d; docker cp web:/d/f g' | grep -o 'copied.*)'`);
  expect(output).toBe('copied 6B (transferred 2.56kB)\ncopied 6B (transferred 2.05kB)\n');
});
