export type Explanation = [cause: string, nextStep: string];

const CRASH_STEP = 'Read the last lines for a stack trace, and check that the image is for this CPU and C library.';
export const READ_LINES = 'Read the last lines: the program usually says why it gave up.';

/** A program that is killed by signal N is reported as 128 + N. The signal numbers are those of Linux. */
const EXIT_CODES: Record<number, Explanation> = {
  126: [
    'Code 126 means that a command was found but could not be run.',
    "Check the file's execute bit and its #! line.",
  ],
  127: [
    'Code 127 means that a command was not found.',
    "Check the command's spelling, and that the image has it on its PATH.",
  ],
  129: [
    'Code 129 means that it was ended by SIGHUP, a hang-up.',
    'Find what sent the signal, or have the program handle it.',
  ],
  130: ['Code 130 means that it was interrupted by SIGINT, as by Ctrl-C.', 'Start it again, unless that was meant.'],
  132: ['Code 132 means that it crashed with SIGILL, on an instruction that this CPU lacks.', CRASH_STEP],
  134: ['Code 134 means that it aborted itself with SIGABRT, as on a failed assertion.', CRASH_STEP],
  135: ['Code 135 means that it crashed with SIGBUS, as when /dev/shm is full.', 'Try a larger --shm-size.'],
  136: ['Code 136 means that it crashed with SIGFPE, an arithmetic error.', CRASH_STEP],
  137: [
    "Code 137 means that it was killed by SIGKILL: by kill, by a stop that ran out of time, or by the host's lack of memory.",
    "If it was being stopped, have it handle SIGTERM, or run it with --init. Otherwise read dmesg on the engine's host.",
  ],
  139: ['Code 139 means that it crashed with SIGSEGV, a segmentation fault.', CRASH_STEP],
  141: ['Code 141 means that it was ended by SIGPIPE, on writing to a closed pipe.', READ_LINES],
  143: [
    'Code 143 means that it was ended by SIGTERM, which is what stop sends.',
    'Start it again, unless that was meant.',
  ],
  159: [
    'Code 159 means that it was ended by SIGSYS, for a system call that seccomp forbids.',
    'Check its seccomp profile.',
  ],
};

export function isSignalExit(code: number): boolean {
  return code > 128 && code <= 128 + 64;
}

/** Returns undefined for a code whose meaning depends on the program. */
export function explainExitCode(code: number): Explanation | undefined {
  if (EXIT_CODES[code] || !isSignalExit(code)) return EXIT_CODES[code];
  return [`Code ${code} means that it was ended by signal ${code - 128}.`, READ_LINES];
}
