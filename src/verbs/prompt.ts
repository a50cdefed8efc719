import { BerthError, Interrupted } from '../base/errors.ts';
import type { Io } from '../cli/io.ts';
import { enterRawMode } from '../streams/raw-mode.ts';

/** Resolves to the trimmed answer, which is empty at the end of input. */
export async function ask(io: Io, question: string): Promise<string> {
  io.stdout.write(question);
  try {
    return (await io.stdin.readLine()).trim();
  } catch (error) {
    io.stdout.line();
    throw error;
  }
}

/** As in docker, Ctrl-C or SIGTERM at this prompt means "no". The command ends silently with exit code 0. */
export async function confirm(io: Io, question: string): Promise<boolean> {
  const stopIntercepting = io.interrupts.intercept(() => io.interrupts.abort(new BerthError('', { exitCode: 0 })));
  try {
    return (await ask(io, `${question} [y/N] `)).toLowerCase() === 'y';
  } finally {
    stopIntercepting();
  }
}

/** Asks without echo. Turning echo off in Node also turns off line editing, so the editing keys are handled here. */
export async function askSecret(io: Io, question: string): Promise<string> {
  if (!io.stdin.isTerminal) return ask(io, question);
  const restore = enterRawMode({ rawOutput: false });
  io.stdout.write(question);
  const decoder = new TextDecoder();
  let typed: string[] = [];
  try {
    for await (const chunk of io.stdin.chunks()) {
      for (const key of decoder.decode(chunk, { stream: true })) {
        if (key === '\x03') throw new Interrupted('SIGINT');
        if ('\r\n\x04'.includes(key)) return typed.join('').trim();
        if (key === '\x7f' || key === '\b') typed.pop();
        else typed = key === '\x15' ? [] : [...typed, key];
      }
    }
    return '';
  } finally {
    restore();
    io.stdout.line();
  }
}
