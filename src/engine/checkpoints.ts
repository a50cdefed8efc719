import { route } from './call.ts';
import type { Engine } from './engine.ts';

export async function list(engine: Engine, container: string, dir: string | undefined): Promise<{ Name: string }[]> {
  return (
    (await engine.json<{ Name: string }[] | null>({
      method: 'GET',
      path: route`/containers/${container}/checkpoints`,
      pace: 'quick',
      query: { dir },
    })) ?? []
  );
}

export function create(
  engine: Engine,
  container: string,
  json: { CheckpointID: string; CheckpointDir?: string; Exit: boolean },
): Promise<void> {
  return engine.send({
    method: 'POST',
    path: route`/containers/${container}/checkpoints`,
    pace: 'slow',
    awaiting: `${container} to be saved`,
    json,
  });
}

export function remove(engine: Engine, container: string, name: string, dir: string | undefined): Promise<void> {
  return engine.send({
    method: 'DELETE',
    path: route`/containers/${container}/checkpoints/${name}`,
    pace: 'slow',
    query: { dir },
  });
}
