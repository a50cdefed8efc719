import { flag } from '../../src/flags/flag.ts';

export const directoryFlag = flag.string(
  '--checkpoint-dir',
  "Directory that holds the checkpoints, on the engine's host",
);
