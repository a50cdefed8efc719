import { type Call, route } from './call.ts';
import type { Engine, HijackedConnection } from './engine.ts';

export interface ExecStart {
  Tty: boolean;
  ConsoleSize?: [rows: number, columns: number];
}

export interface ExecConfig extends ExecStart {
  Cmd: readonly string[];
  User?: string;
  WorkingDir?: string;
  Env: readonly string[];
  Privileged: boolean;
  AttachStdin: boolean;
  AttachStdout: boolean;
  AttachStderr: boolean;
  DetachKeys?: string;
}

export async function create(engine: Engine, container: string, json: ExecConfig): Promise<string> {
  return (
    await engine.json<{ Id: string }>({
      method: 'POST',
      path: route`/containers/${container}/exec`,
      pace: 'quick',
      json,
    })
  ).Id;
}

function startCall(id: string, json: ExecStart & { Detach: boolean }): Call {
  return { method: 'POST', path: route`/exec/${id}/start`, pace: json.Detach ? 'slow' : 'stream', json };
}

export function startDetached(engine: Engine, id: string, start: ExecStart): Promise<void> {
  return engine.send(startCall(id, { ...start, Detach: true }));
}

export function startAttached(engine: Engine, id: string, start: ExecStart): Promise<HijackedConnection> {
  return engine.hijack(startCall(id, { ...start, Detach: false }));
}

export function inspect(engine: Engine, id: string): Promise<{ Running: boolean; ExitCode: number | null }> {
  return engine.json({ method: 'GET', path: route`/exec/${id}/json`, pace: 'quick' });
}

export function resize(engine: Engine, id: string, size: { rows: number; columns: number }): Promise<void> {
  return engine.send({
    method: 'POST',
    path: route`/exec/${id}/resize`,
    pace: 'quick',
    query: { h: size.rows, w: size.columns },
  });
}
