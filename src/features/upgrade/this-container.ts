import { readFileSync, statSync } from 'node:fs';
import * as files from '../../engine/container-files.ts';
import type { Engine } from '../../engine/engine.ts';
import { unlessRefused } from '../../engine/errors.ts';
import type { Container } from '../../engine/types/container.ts';

/** Docker creates this file in each container, so its time tells containers apart. */
const MARKER = '/.dockerenv';

interface Clues {
  /** The IDs in this process's control groups. A private cgroup namespace hides them. */
  ofCgroups: string[];
  /** The ID of the container whose host name file is mounted here: this one, or the one whose network it uses. */
  ofHostname: string | undefined;
}

let clues: Clues | undefined;

export function cluesIn(cgroups: string, mounts: string): Clues {
  return {
    ofCgroups: cgroups.match(/\b[\da-f]{64}\b/g) ?? [],
    ofHostname: /containers\/([\da-f]{64})\/(?:userdata\/)?hostname \/etc\/hostname /.exec(mounts)?.[1],
  };
}

function readIfPossible(path: string): string {
  try {
    return readFileSync(path, 'latin1');
  } catch {
    return '';
  }
}

/** Whether this process runs in that container. */
export async function isThisContainer(engine: Engine, { Id, HostConfig }: Container): Promise<boolean> {
  clues ??= cluesIn(readIfPossible('/proc/self/cgroup'), readIfPossible('/proc/self/mountinfo'));
  const { ofCgroups, ofHostname } = clues;
  if (ofCgroups.includes(Id)) return true;
  if (!ofHostname || (Id !== ofHostname && HostConfig.NetworkMode !== `container:${ofHostname}`)) return false;
  const ours = statSync(MARKER, { throwIfNoEntry: false, bigint: true })?.mtimeMs;
  const theirs = ours === undefined ? undefined : await unlessRefused(files.stat(engine, Id, MARKER));
  return theirs ? Date.parse(theirs.mtime) === Number(ours) : Id === ofHostname;
}
