import { BerthError, prefixed } from '../../base/errors.ts';
import { shellQuote } from '../../base/shell.ts';
import type { Io } from '../../cli/io.ts';
import type { Image } from '../../engine/images.ts';
import type { Container } from '../../engine/types/container.ts';
import { Helper, type HelperPlan, HelperSetupError } from '../helpers/helper.ts';
import { type HelperHost, joinMode, usernsModeFor } from '../helpers/namespaces.ts';
import { startWithTools } from '../helpers/tools-image.ts';
import type { Cleanups } from './cleanups.ts';
import { busyboxWorkspace, type TargetConfig, type Workspace } from './workspace.ts';

/** Where a toolbox finds the target's files. */
export const TARGET_LINK = '/target';

/** These would make a toolbox's programs look for their libraries in the target's places. */
const LOADER_VARIABLE = /^(PATH|LD_\w+)=/;

/**
 * Opens a running container. The helper shares its processes, and so reaches its files through /proc/PID/root. After a
 * chroot to there, the helper's own programs are reached in the same way. Nothing is written into the target.
 */
export async function openWithBusybox(
  io: Io,
  host: HelperHost,
  cleanups: Cleanups,
  target: Container,
  image: Image,
): Promise<Workspace> {
  const setup = `${findTarget(target)}
[ -z "$target" ] || chroot /proc/$target/root /proc/$$/root/bin/sh -c : ||
  { echo "its programs do not run among the container's files"; exit; }
report="$$ $target"`;
  const helper = cleanups.add(await Helper.create(io, host.engine, planFor(host, target, image, setup)));
  const [own, main] = readReport(await startWithTools(io, helper));
  return busyboxWorkspace(helper, `/proc/${own}/root/bin`, target.Config, `/proc/${main}/root`);
}

/** A toolbox's programs need their own libraries, so they stay among the toolbox's files. */
export async function openWithToolbox(
  io: Io,
  host: HelperHost,
  cleanups: Cleanups,
  target: Container,
  image: Image,
  config: TargetConfig,
): Promise<Workspace> {
  const setup = `${findTarget(target)}
[ -z "$target" ] || ln -sn /proc/$target/root ${TARGET_LINK} || exit
report="$(command -v bash || command -v sh) $target"`;
  const helper = cleanups.add(await Helper.create(io, host.engine, planFor(host, target, image, setup)));
  const [shell] = readReport(
    await helper.start().catch((error: unknown) => {
      throw error instanceof HelperSetupError ? prefixed('cannot use the image of --image', error) : error;
    }),
  );
  const toolboxNames = new Set((image.Config?.Env ?? []).map((pair) => pair.split('=')[0]));
  return {
    helper,
    prefix: [shell, '-c', 'exec "$@"', 'sh'],
    shell: [shell],
    env: (config.Env ?? []).filter((pair) => !LOADER_VARIABLE.test(pair) && !toolboxNames.has(pair.split('=')[0])),
  };
}

function planFor(host: HelperHost, target: Container, image: Image, setup: string): HelperPlan {
  const { AppArmorProfile, HostConfig } = target;
  return {
    purpose: 'debug',
    image,
    setup,
    host: {
      NetworkMode: joinMode(host, target, 'net'),
      PidMode: HostConfig.PidMode === 'host' ? 'host' : joinMode(host, target, 'pid'),
      // SYS_PTRACE opens /proc/PID/root of another user's process. Docker grants the other two anyway, but Podman may not.
      CapAdd: ['SYS_PTRACE', 'SYS_CHROOT', 'NET_RAW'],
      UsernsMode: usernsModeFor(target),
      // AppArmor's default profile may inspect only the processes that have the same profile.
      SecurityOpt: AppArmorProfile === 'unconfined' ? ['apparmor=unconfined'] : null,
    },
  };
}

/** A sidecar reports one word of its own, and then the process ID that it found. */
function readReport(report: string): [own: string, main: string] {
  const [own = '', main] = report.split(' ');
  if (main) return [own, main];
  throw new BerthError(
    "cannot open the container's files through /proc: a security module or a sandboxed runtime may forbid it",
  );
}

/**
 * Shell commands that set `target` to the ID of the container's main process, as the helper sees it. It is empty if
 * the helper may not open that process's files.
 */
function findTarget({ Id, HostConfig: { PidMode }, State }: Container): string {
  // Among another container's processes, its own are recognized by their cgroup. The lowest ID is the oldest.
  const search = `$(grep -l ${shellQuote(Id)} /proc/[0-9]*/cgroup 2>/dev/null | cut -d/ -f3 | sort -n | head -n 1)`;
  const main = !PidMode || PidMode === 'private' ? 1 : PidMode === 'host' ? Number(State.Pid) : search;
  return `target=${main}; [ -d "/proc/$target/root/." ] || target=`;
}
