import { CONNECTION_FAULTS, isGoodRelease } from './schedule.ts';

/** Guarantees 2 and 4. The model itself reports the violations of 1 and 3, at the moment when they happen. */

const MIN_UPTIME = 3000;
/** The model's times are whole milliseconds. */
const ROUNDING = 2;

export const hasStruck = (world, ...kinds) => world.struck.some(({ kind }) => kinds.includes(kind));
const isNewRelease = (container) => container.Image.endsWith('2');

export function checkLine(world, process, text) {
  if (!/old web .*is back, and running/.test(text)) return;
  const { model } = world;
  // `run --replace` prints this after it has mended the dependents, so the container may be gone again.
  const web = model.find('web');
  if (web && !hasStruck(world, 'second swap', 'crash') && !(process.seenUptimes.get(web.Id) >= MIN_UPTIME - ROUNDING))
    world.violate(4, 'the old container was said to be running before it had been seen to stay up');
  if (world.schedule.release === 'breaks the data' && world.hasNewRun && !hasStruck(world, 'second swap'))
    world.violate(4, 'the old container was said to be running, although it keeps exiting');
}

/** What the name's holder is like just before a recovery. */
export function describeHolder({ model, clock, schedule }) {
  const web = model.find('web');
  const isWell = web?.State.Status === 'running' && !web.stop && (web.State.Health?.Status ?? 'healthy') === 'healthy';
  const isProven =
    isWell && isNewRelease(web) && isGoodRelease(schedule) && clock.now - Date.parse(web.State.StartedAt) >= MIN_UPTIME;
  return { provenId: isProven ? web.Id : undefined };
}

/** Whether the schedule leaves berth any way to keep the service up. */
function canBeUp(world) {
  const { schedule, model } = world;
  if (schedule.state === 'exited') return false;
  if (schedule.release === 'breaks the data' && world.hasNewRun) return false;
  // A prune takes the lock, so what it held is known only to the command itself, and is lost if that ends too.
  if (hasStruck(world, 'prune') && hasStruck(world, 'SIGKILL', 'long outage', 'second swap')) return false;
  // A container that crashes by itself, before a swap has read its state or after the last check, is not berth's doing.
  const web = model.find('web');
  if (!hasStruck(world, 'crash')) return true;
  const wasFoundStopped = hasStruck(world, 'second swap') && web?.State.Status === 'created';
  const wasBeforeLock = world.struck.some(({ kind, isLocked }) => kind === 'crash' && !isLocked);
  return Boolean(web) && !web.isCrashed && !wasFoundStopped && !wasBeforeLock;
}

function checkService(world, when) {
  const { model, schedule } = world;
  const web = model.find('web');
  if (!canBeUp(world)) return;
  if (!web?.State.Running || web.stop) return world.violate(2, `web is not running ${when}`);
  if (web.Mounts[0].Name !== world.volume) world.violate(1, `web does not have its volume ${when}`);
  if (web.HostConfig.RestartPolicy.Name !== schedule.restartPolicy)
    world.violate(2, `web has lost its restart policy ${when}`);
  if (isNewRelease(web) && !isGoodRelease(schedule)) world.violate(2, `the bad release has the name ${when}`);
  if (!schedule.dependent || hasStruck(world, 'crash') || schedule.state === 'paused') return;
  const side = model.find('side');
  const isMended =
    side?.State.Status === 'running' &&
    Object.values(side.targets)[0] === web &&
    side.State.StartedAt >= web.State.StartedAt;
  if (!isMended) world.violate(2, `side is not running with the current web ${when}`);
}

export function checkAfterCommands(world) {
  const { schedule, main, model, struck } = world;
  if (!hasStruck(world, 'SIGKILL', 'long outage')) checkService(world, 'after the command');
  const isHarmless = ({ kind, hasNewRun, isLocked }) =>
    (CONNECTION_FAULTS.includes(kind) && isLocked) || (kind === 'prune' && hasNewRun && schedule.dependent !== 'pid');
  if (isGoodRelease(schedule) && struck.every(isHarmless) && main.exitCode !== 0)
    world.violate(2, `a good release ended with the exit code ${main.exitCode}`);
  const web = model.find('web');
  if (main.exitCode !== 0 || !web || hasStruck(world, 'second swap', 'long outage')) return;
  if (!isNewRelease(web)) world.violate(4, 'the command succeeded, but the old release has the name');
  else if (
    schedule.state !== 'exited' &&
    !hasStruck(world, 'crash') &&
    !(main.seenUptimes.get(web.Id) >= MIN_UPTIME - ROUNDING)
  )
    world.violate(4, 'the command succeeded without seeing the new container stay up');
}

export function checkAfterRecovery(world, recovery, { provenId }) {
  const { model } = world;
  checkService(world, 'after a recovery');
  if (!model.volumes.has(world.volume) && !hasStruck(world, 'crash', 'prune'))
    world.violate(1, 'the data volume was removed');
  if (provenId && model.find('web')?.Id !== provenId)
    world.violate(4, 'a recovery replaced a new container that was running well');
  if (!canBeUp(world)) return;
  const left = model.containers.filter(({ Name }) => !/^\/(web|side|web-old-[\da-f]{12})$/.test(Name));
  if (left.length > 0) world.violate(2, `a recovery left ${left.map(({ Name }) => Name)}`);
  if (recovery.exitCode !== 0 && !hasStruck(world, 'crash'))
    world.violate(4, 'a recovery failed, although the service is running');
}
