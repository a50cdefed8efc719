import { BerthError } from '../../base/errors.ts';
import { plural } from '../../base/text.ts';
import * as containers from '../../engine/containers.ts';
import type { Engine } from '../../engine/engine.ts';
import type { Container } from '../../engine/types/container.ts';
import { binarySize } from '../../format/human.ts';
import { StdcopyDecoder } from '../../streams/stdcopy.ts';

const LINES_SHOWN = 10;
const TAIL_BYTES = 8 * 1024;
/** A container that has been restarted and has not yet been up for this long is not out of its loop. */
const STABLE_MS = 10_000;

/** Why a container is as it is. `doctor CONTAINER` and the report of a rollback both come from this. */
export interface Diagnosis {
  Name: string;
  Healthy: boolean;
  /** Names the verdict, for scripts. */
  Code: string;
  Message: string;
  /** What the exit code or the engine's error means. */
  Cause?: string;
  NextStep?: string;
  HealthOutput?: string;
  LastLines?: string[];
}

type Verdict = Pick<Diagnosis, 'Code' | 'Message' | 'Cause' | 'NextStep'>;
type Meaning = [cause: string, nextStep: string];

const CRASH_STEP = 'Read the last lines for a stack trace, and check that the image is for this CPU and C library.';
const READ_LINES = 'Read the last lines: the program usually says why it gave up.';

/** A program that dies of signal N is reported as 128 + N. The numbers are Linux's. */
const EXIT_CODES: Record<number, Meaning> = {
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

/** `recorded` stands in for the log of a container that has none any more. */
export async function diagnose(engine: Engine, container: Container, recorded?: string[]): Promise<Diagnosis> {
  const { Name, State } = container;
  const verdict = judge(container, await isLooping(engine, container));
  const found = { Name: Name.slice(1), Healthy: verdict.NextStep === undefined, ...verdict };
  const check = State.Running && State.Health?.Status !== 'healthy' ? State.Health?.Log?.at(-1) : undefined;
  const HealthOutput = check && `exit code ${check.ExitCode}\n${check.Output}`.trimEnd();
  if (verdict.Code === 'running') return found;
  return { ...found, HealthOutput, LastLines: recorded ?? (await lastLines(engine, container)) };
}

async function isLooping(engine: Engine, { State, RestartCount }: Container): Promise<boolean> {
  if (State.Restarting || !State.Running || !RestartCount) return State.Restarting;
  const { time = Date.now() / 1000 } = await engine.ping();
  return time * 1000 - Date.parse(State.StartedAt) < STABLE_MS;
}

function judge(container: Container, isLooping: boolean): Verdict {
  const { State, RestartCount = 0 } = container;
  const name = container.Name.slice(1);
  const fault = (Code: string, Message: string, [Cause, NextStep]: readonly [string | undefined, string]): Verdict => ({
    Code,
    Message,
    Cause,
    NextStep,
  });
  if (State.Error && !State.Running)
    return fault('start-failed', `${name} could not be started.`, [
      `The engine said: ${State.Error}`,
      'Correct what the engine names, with "recreate" if it is a setting, and start it again.',
    ]);
  if (isLooping) {
    // Starting again wipes the exit code.
    const ending = State.Restarting ? `; it last exited with code ${State.ExitCode}` : '';
    const meaning = State.Restarting || State.OOMKilled ? meaningOf(container) : undefined;
    return fault(
      'restarting',
      `${name} keeps restarting (${plural(RestartCount, 'restart')} so far)${ending}.`,
      meaning ?? [undefined, READ_LINES],
    );
  }
  if (State.Status === 'dead')
    return fault('dead', `${name} is dead: the engine failed to remove it.`, [
      undefined,
      'Free its mounts on the host, and remove it again.',
    ]);
  if (State.Status === 'created') return { Code: 'created', Message: `${name} has never been started.` };
  if (State.Paused) return { Code: 'paused', Message: `${name} is paused.` };
  if (!State.Running) {
    const Message = `${name} exited with code ${State.ExitCode}.`;
    if (State.ExitCode === 0)
      return { Code: 'finished', Message, Cause: 'Code 0 means that its program finished without an error.' };
    return fault(
      State.OOMKilled ? 'out-of-memory' : 'exited',
      Message,
      meaningOf(container) ?? [undefined, READ_LINES],
    );
  }
  if (State.Health?.Status === 'unhealthy')
    return fault('unhealthy', `${name} is running, but unhealthy.`, [
      undefined,
      'Run its health check by hand with "exec", and read the last lines.',
    ]);
  if (State.Health?.Status === 'starting')
    return { Code: 'starting', Message: `${name} is running, and has not passed a health check yet.` };
  return { Code: 'running', Message: `${name} is running${State.Health ? ' and healthy' : ''}.` };
}

function meaningOf({ State: { OOMKilled, ExitCode }, HostConfig: { Memory } }: Container): Meaning | undefined {
  if (OOMKilled && Memory)
    return [
      `It ran out of memory, and the kernel killed it: its limit is ${binarySize(Memory)}.`,
      'Raise the limit with "update --memory", or make the program use less.',
    ];
  if (OOMKilled)
    return [
      'The host ran out of memory, and the kernel killed it. It has no limit of its own.',
      'Free memory on the host, or limit its containers with --memory.',
    ];
  const signal = ExitCode > 128 && ExitCode <= 128 + 64 && ExitCode - 128;
  return (
    EXIT_CODES[ExitCode] ??
    (signal ? [`Code ${ExitCode} means that it was ended by signal ${signal}.`, READ_LINES] : undefined)
  );
}

/** Undefined when the log cannot be read, as with some log drivers. */
async function lastLines(engine: Engine, { Id, Config }: Container): Promise<string[] | undefined> {
  const tail = new LineTail();
  const limit = new AbortController();
  const timer = setTimeout(() => limit.abort(new BerthError('the log does not come')), containers.PROBE_TIMEOUT_MS);
  try {
    const bounded = engine.with({ signal: AbortSignal.any([engine.signal, limit.signal]) });
    await tail.read(await containers.logs(bounded, Id, { tail: String(LINES_SHOWN) }), Config.Tty);
    return tail.lines;
  } catch (error) {
    if (!(error instanceof BerthError) || engine.signal.aborted) throw error;
    return undefined;
  } finally {
    clearTimeout(timer);
  }
}

/** Keeps the end of a container's output, stdout and stderr together. */
export class LineTail {
  private bytes: Buffer = Buffer.alloc(0);

  async read(stream: AsyncIterable<Buffer>, tty: boolean): Promise<void> {
    const decoder = new StdcopyDecoder((_, chunk, start, end) => this.add(chunk.subarray(start, end)));
    for await (const chunk of stream) {
      if (tty) this.add(chunk);
      else decoder.push(chunk);
    }
  }

  /** Without escape sequences and control characters, which would act on the terminal that shows the report. */
  get lines(): string[] {
    const text = this.bytes
      .toString()
      .replace(/\p{Cc}\[[\d;?]*[A-Za-z]|[^\P{Cc}\n\t]/gu, '')
      .trimEnd();
    return text ? text.split('\n').slice(-LINES_SHOWN) : [];
  }

  private add(bytes: Buffer): void {
    this.bytes = Buffer.concat([this.bytes, bytes]).subarray(-TAIL_BYTES);
  }
}

/** The lines that follow a verdict. */
export function describeEvidence({ Cause, HealthOutput, LastLines }: Partial<Diagnosis>): string[] {
  const quoted = (heading: string, lines: readonly string[] = []): string[] =>
    lines.length > 0 ? [heading, ...lines.map((line) => `  | ${line}`)] : [];
  return [
    ...(Cause ? [Cause] : []),
    ...quoted('Its last health check:', HealthOutput?.split('\n')),
    ...quoted('Its last lines:', LastLines),
  ];
}
