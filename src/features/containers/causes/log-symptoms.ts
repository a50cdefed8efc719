import { quote } from '../../../base/text.ts';
import type { Engine } from '../../../engine/engine.ts';
import type { Container } from '../../../engine/types/container.ts';
import type { Explanation } from './exit-codes.ts';
import { probe } from './probe.ts';
import { CRLF_STEP, PLATFORM_STEP, ProgramFiles, type Suspicion } from './program-file.ts';

/** A failure to start is the last thing in a log, but crun spreads its message over five lines. */
const LINES_SEARCHED = 5;

interface Symptom {
  /** The group `file` captures what could not be run, and `script` captures the script that a shell was reading. */
  pattern: RegExp;
  /** The exit codes that accompany the message. If omitted, the message alone is distinctive enough. */
  exitCodes?: number[];
  /** Set when the kernel refused the file's format. */
  isFormat?: true;
  /** Set if the program did start, in which case inspecting its file would reveal nothing more. */
  hasStarted?: true;
  /** The explanation to use when the files reveal nothing more specific. */
  meaning?(file: string): Explanation;
}

/**
 * The start of the error that runc, old runc versions, crun, tini and catatonit print when they cannot run a program.
 */
const EXEC_FAILED = String.raw`(?:^exec (?<file>.+)|exec user process caused|exec container process.* \x60(?<file2>.+)\x60|\] exec (?<file3>.+) failed|failed to exec pid1)(?:: | ")`;

/** The start of a shell's error message: the shell's name, or the script's name and a line number. */
const SHELL_SAYS = String.raw`^(?:(?:\S*/)?(?:a|ba|da|k|z)?sh: |(?<script>[^\s:]+): (?=(?:\w+: )?(?:line )?\d+: ))(?:(?:exec|set|(?:line )?\d+): )*`;

const matching = (...parts: string[]): RegExp => new RegExp(parts.join(''), 'i');

const notFound = (file: string): Explanation => [
  `The container has no ${file}.`,
  'Check its spelling, and that the image has it at that path or on its PATH.',
];

const missingOrUnrunnable = (file: string): Explanation => [
  `Linux did not find ${file}, or the interpreter that it needs. The usual causes are Windows line ends (CRLF) in a script, a first line (#!) that names a missing interpreter, and a program built for another C library.`,
  'Check that the file exists, and then its line ends and its first line.',
];

const notExecutable = (file: string): Explanation => [
  `The container's user is not allowed to execute ${file}.`,
  'Make the file executable with "chmod +x", and check that it is not a directory or on a noexec mount.',
];

const wrongFormat = (file: string): Explanation => [
  `Linux cannot run ${file}: it is a program for another CPU, or a script that does not begin with a #! line.`,
  `${PLATFORM_STEP} If it is a script, check its first line.`,
];

const SYMPTOMS: Symptom[] = [
  {
    pattern: /\$'[^']*\\r'|\^M: bad interpreter|env: .*\\r['’]/,
    meaning: () => ['A script has Windows line ends (CRLF), which are read as part of its commands.', CRLF_STEP],
  },
  { pattern: matching(EXEC_FAILED, 'no such file or directory'), meaning: missingOrUnrunnable },
  { pattern: matching(EXEC_FAILED, 'permission denied'), meaning: notExecutable },
  {
    pattern: matching(EXEC_FAILED, 'exec format error'),
    isFormat: true,
    meaning: wrongFormat,
  },
  {
    pattern: matching(SHELL_SAYS, '(?<file>[^:]+): (?:cannot execute binary file|exec format error)'),
    isFormat: true,
    meaning: wrongFormat,
  },
  {
    pattern:
      /(?:error while loading shared libraries:|Error loading shared library) (?<file>[^\s:]+)|version \W(?<file2>(?:GLIBC|GLIBCXX|CXXABI)_[\d.]+)\W not found/,
    hasStarted: true,
    meaning: (library) => [
      `The program needs the shared library ${library}, which the container does not have.`,
      'Install the library in the image, or build the program on the same base image that runs it.',
    ],
  },
  {
    pattern: /^(?:\S*\/)?env: (?:can't execute )?['‘]?(?<file>[^'’:]+)['’]?: No such file or directory/,
    meaning: (file) => [
      `"env" did not find ${file}, which is probably the interpreter in a script's first line (#!).`,
      'Install that interpreter in the image, and check that the script does not have Windows line ends (CRLF).',
    ],
  },
  {
    pattern: matching(SHELL_SAYS, '(?<file>[^:]+): (?:.*bad interpreter|cannot execute: required file not found)'),
    exitCodes: [126, 127],
    meaning: missingOrUnrunnable,
  },
  {
    pattern: matching(SHELL_SAYS, '(?<file>[^:]*/[^:]+): (?:not found|no such file or directory)$'),
    exitCodes: [127],
    meaning: missingOrUnrunnable,
  },
  {
    pattern: matching(SHELL_SAYS, '(?<file>[^:]+): (?:command )?not found$'),
    exitCodes: [127],
    meaning: (file) => [`The shell could not find or start ${file}.`, notFound(file)[1]],
  },
  { pattern: matching(SHELL_SAYS, '(?<file>[^:]+): permission denied$'), exitCodes: [126], meaning: notExecutable },
  // These are ordinary mistakes in a script, unless its file shows another cause.
  { pattern: matching(SHELL_SAYS, '.*(?:not found|syntax error|illegal option|invalid option)') },
];

/** Explains why a container's program did not start, if its last lines show that. */
export async function explainLog(
  engine: Engine,
  container: Container,
  lines: readonly string[],
): Promise<Explanation | undefined> {
  const { ExitCode } = container.State;
  for (const line of lines.slice(-LINES_SEARCHED).reverse()) {
    for (const symptom of SYMPTOMS) {
      const match = symptom.pattern.exec(line);
      if (!match || symptom.exitCodes?.includes(ExitCode) === false) continue;
      const { script, file, file2, file3 } = match.groups ?? {};
      // crun's message is JSON, with its slashes escaped.
      const named = file ?? file2?.replaceAll('\\/', '/') ?? file3;
      const found = symptom.hasStarted
        ? undefined
        : await probe(engine, (bounded) => examine(bounded, container, symptom, named, script));
      return found ?? symptom.meaning?.(named ? quote(named) : 'the program');
    }
  }
  return undefined;
}

/** Looks at the files that the message names, and then at the container's own program. */
async function examine(
  engine: Engine,
  container: Container,
  { isFormat, meaning }: Symptom,
  file: string | undefined,
  script: string | undefined,
): Promise<Explanation | undefined> {
  const programFiles = new ProgramFiles(engine, container);
  const program = container.Config.Entrypoint?.[0] || container.Config.Cmd?.[0];
  const suspects: [command: string | undefined, Suspicion][] = [
    // A shell opens a script in the working directory, and not on the PATH.
    [script && (script.includes('/') ? script : `./${script}`), 'script'],
    [file, isFormat ? 'format' : 'other'],
    [program === file ? undefined : program, isFormat && !file ? 'format' : 'other'],
  ];
  for (const [command, suspicion] of suspects) {
    const path = command && (await programFiles.locate(command));
    const defect = path && (await programFiles.findDefect(path, suspicion));
    if (defect) return defect;
  }
  const wanted = file ?? program;
  const isAbsent = meaning === missingOrUnrunnable && wanted && !(await programFiles.locate(wanted));
  return isAbsent ? notFound(quote(wanted)) : undefined;
}
