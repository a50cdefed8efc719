import { plural } from '../../base/text.ts';
import * as containers from '../../engine/containers.ts';
import type { Engine } from '../../engine/engine.ts';
import type { Container } from '../../engine/types/container.ts';
import { StdcopyDecoder } from '../../streams/stdcopy.ts';
import { type Explanation, explainExitCode, isSignalExit, READ_LINES } from './causes/exit-codes.ts';
import { explainLog } from './causes/log-symptoms.ts';
import { diedOfMemory, explainDeathByMemory, explainLostChild } from './causes/out-of-memory.ts';
import { probe } from './causes/probe.ts';
import { nextStepAfter } from './causes/start-errors.ts';

const LINES_SHOWN = 10;
const TAIL_BYTES = 8 * 1024;
/** A container that has been restarted counts as being in a restart loop until it has been up for this long. */
const STABLE_MS = 10_000;

/** An explanation of a container's state. Both `doctor CONTAINER` and the report after a rollback use it. */
export interface Diagnosis {
  Name: string;
  Healthy: boolean;
  /** A stable identifier of the diagnosis, for scripts. */
  Code: string;
  Message: string;
  /** What the exit code, the log or the engine's error means. */
  Cause?: string;
  NextStep?: string;
  HealthOutput?: string;
  LastLines?: string[];
}

type Verdict = Pick<Diagnosis, 'Code' | 'Message' | 'Cause' | 'NextStep'>;

/** `recorded` holds log lines that were saved earlier, for a container whose log no longer exists. */
export async function diagnose(engine: Engine, container: Container, recorded?: string[]): Promise<Diagnosis> {
  const { State } = container;
  let verdict = verdictFromState(container, await isLooping(engine, container));
  const LastLines = verdict.Code === 'running' ? undefined : (recorded ?? (await lastLines(engine, container)));
  if (['exited', 'restarting'].includes(verdict.Code))
    verdict = await explainFailure(engine, container, verdict, LastLines ?? []);
  else if (State.OOMKilled && verdict.Code !== 'start-failed')
    verdict.Cause = joinSentences(verdict.Cause, explainLostChild(container)[0]);
  const found = { Name: containers.nameInRecord(container), Healthy: verdict.NextStep === undefined, ...verdict };
  if (verdict.Code === 'running') return found;
  const check = State.Running && State.Health?.Status !== 'healthy' ? State.Health?.Log?.at(-1) : undefined;
  const HealthOutput = check && `exit code ${check.ExitCode}\n${check.Output}`.trimEnd();
  return { ...found, HealthOutput, LastLines };
}

async function isLooping(engine: Engine, { State, RestartCount }: Container): Promise<boolean> {
  if (State.Restarting || !State.Running || !RestartCount) return State.Restarting;
  const { time = Date.now() / 1000 } = await engine.ping();
  return time * 1000 - Date.parse(State.StartedAt) < STABLE_MS;
}

function verdictFromState(container: Container, isLooping: boolean): Verdict {
  const { State, RestartCount = 0 } = container;
  const name = containers.nameInRecord(container);
  const fault = (Code: string, Message: string, [Cause, NextStep]: readonly [string | undefined, string]): Verdict => ({
    Code,
    Message,
    Cause,
    NextStep,
  });
  if (State.Error && !State.Running)
    return fault('start-failed', `${name} could not be started.`, [
      `The engine said: ${State.Error}`,
      nextStepAfter(State.Error),
    ]);
  if (isLooping) {
    // The engine resets the exit code when the container starts again.
    const ending = State.Restarting ? `; it last exited with code ${State.ExitCode}` : '';
    const Message = `${name} keeps restarting (${plural(RestartCount, 'restart')} so far)${ending}.`;
    return fault('restarting', Message, [undefined, READ_LINES]);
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
    return fault('exited', Message, [undefined, READ_LINES]);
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

/** Adds the reason why the program ended, based on its exit code, its memory use and its last log lines. */
async function explainFailure(
  engine: Engine,
  container: Container,
  verdict: Verdict,
  lines: readonly string[],
): Promise<Verdict> {
  const { ExitCode, OOMKilled } = container.State;
  if (await diedOfMemory(engine, container)) {
    const [Cause, NextStep] = explainDeathByMemory(container);
    return { ...verdict, Code: verdict.Code === 'exited' ? 'out-of-memory' : verdict.Code, Cause, NextStep };
  }
  const byCode = explainExitCode(ExitCode);
  // A program that was killed by a signal did start, so any start errors in the log are from an earlier run.
  const byLog = isSignalExit(ExitCode) ? undefined : await explainLog(engine, container, lines);
  const byMemory: Explanation | undefined = OOMKilled ? explainLostChild(container) : undefined;
  return {
    ...verdict,
    Cause: joinSentences(byCode?.[0], byLog?.[0], byMemory?.[0]),
    NextStep: (byLog ?? byCode ?? byMemory)?.[1] ?? verdict.NextStep,
  };
}

function joinSentences(...sentences: (string | undefined)[]): string | undefined {
  return sentences.filter(Boolean).join(' ') || undefined;
}

/** Undefined when the log cannot be read, as with some log drivers. */
function lastLines(engine: Engine, { Id, Config }: Container): Promise<string[] | undefined> {
  return probe(engine, async (bounded) => {
    const tail = new LineTail();
    await tail.read(await containers.logs(bounded, Id, { tail: String(LINES_SHOWN) }), Config.Tty);
    return tail.lines;
  });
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

  /** Removes escape sequences and control characters, which would affect the terminal that shows the report. */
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

/** The lines of evidence that are printed after a diagnosis's message. */
export function describeEvidence({ Cause, HealthOutput, LastLines }: Partial<Diagnosis>): string[] {
  const quoted = (heading: string, lines: readonly string[] = []): string[] =>
    lines.length > 0 ? [heading, ...lines.map((line) => `  | ${line}`)] : [];
  return [
    ...(Cause ? [Cause] : []),
    ...quoted('Its last health check:', HealthOutput?.split('\n')),
    ...quoted('Its last lines:', LastLines),
  ];
}
